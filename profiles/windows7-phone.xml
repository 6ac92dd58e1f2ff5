<?xml version="1.0" encoding="UTF-8"?>
<!--
  Names, GUIDs and keys are those of the Windows SDK's device service headers. The codes are this device's own choice,
  as the extension leaves them to it. It is no copy of a real phone, and was not tried against Windows.
-->
<DeviceProfile version="1" extends="generic">
  <Description>A phone with all ten Windows 7 device services</Description>
  <Model value="Windows 7 Phone"/>
  <SerialNumber value="00000000000000000000000000070001"/>
  <VendorExtension description="microsoft.com: 1.0; microsoft.com/DeviceServices: 1.0; "/>

  <Operations mode="add">
    GetServiceIDs GetServiceInfo GetServiceCapabilities GetServicePropDesc GetServicePropList SetServicePropList
    UpdateObjectPropList DeleteObjectPropList DeleteServicePropList GetFormatCapabilities
  </Operations>
  <Operations mode="remove">GetPartialObject64 SendPartialObject TruncateObject BeginEditObject EndEditObject</Operations>
  <Events mode="add">ServiceAdded ServiceRemoved ServicePropChanged MethodComplete</Events>

  <DeviceProperty code="DeviceFriendlyName" value="Windows 7 Phone"/>
  <DeviceProperty code="PerceivedDeviceType" value="3"/>
  <DeviceProperty code="FunctionalID" value="6d747073-696d-4675-8200-000000000001"/>
  <DeviceProperty code="ModelID" value="6d747073-696d-4d6f-8200-000000000001"/>
  <DeviceProperty code="UseDeviceStage" value="1"/>

  <PropertySet name="service-object" namespace="ef6b490d-5cd8-437a-affc-da8b60ee4a3c">
    <ObjectProperty code="StorageID" key="23" group="1"/>
    <ObjectProperty code="ObjectFormat" key="6" group="1"/>
    <ObjectProperty code="ObjectSize" key="11" group="1"/>
    <ObjectProperty code="ObjectFileName" key="12" group="1"/>
    <ObjectProperty code="DateCreated" key="39" group="1"/>
    <ObjectProperty code="DateModified" key="40" group="1"/>
    <ObjectProperty code="ParentObject" key="3" name="ParentID" group="1"><ObjectID/></ObjectProperty>
    <ObjectProperty code="Hidden" key="28" group="1"><Enumeration>0 1</Enumeration></ObjectProperty>
    <ObjectProperty code="PersistentUniqueObjectIdentifier" key="5" name="PersistentUID" group="1"/>
    <ObjectProperty code="Name" key="4" group="1"/>
    <ObjectProperty code="NonConsumable" key="30" group="1"><Enumeration>0 1</Enumeration></ObjectProperty>
  </PropertySet>
  <PropertySet name="synced" properties="service-object">
    <ObjectProperty code="SyncID" key="ef6b490d-5cd8-437a-affc-da8b60ee4a3c 16"/>
    <ObjectProperty code="0xD801" key="37364f58-2f74-4981-99a5-7ae28aeee319 2" name="LastAuthorProxyID" type="UINT128"/>
  </PropertySet>
  <PropertySet name="occurrence" namespace="ef6b490d-5cd8-437a-affc-da8b60ee4a3c">
    <ObjectProperty code="0xD802" key="47" name="ReferenceParentID" type="UINT32"><ObjectID/></ObjectProperty>
  </PropertySet>
  <PropertySet name="cab" properties="service-object" namespace="68bb7eeb-9eef-45bd-8de6-3b92a57cae1e">
    <ObjectProperty code="LanguageLocale" key="ef6b490d-5cd8-437a-affc-da8b60ee4a3c 27" writable="0"/>
    <ObjectProperty code="0xD803" key="3" name="ContentID" type="UINT128" writable="0"/>
    <ObjectProperty code="0xD804" key="4" name="DefaultCAB" type="UINT8" writable="0"><Enumeration>0 1</Enumeration></ObjectProperty>
  </PropertySet>
  <PropertySet name="ringtone" properties="service-object" namespace="2ed8ba05-0ad3-42dc-b0d0-bc95ac396ac8">
    <ObjectProperty code="Duration" key="19" group="2"/>
    <ObjectProperty code="Artist" key="24" group="2"/>
    <ObjectProperty code="Genre" key="32" group="2"/>
  </PropertySet>
  <PropertySet name="contact" namespace="fbd4fdab-987d-4777-b3f9-726185a9312b">
    <ObjectProperty code="GivenName" key="3"/>
    <ObjectProperty code="MiddleNames" key="4"/>
    <ObjectProperty code="FamilyName" key="5"/>
    <ObjectProperty code="Prefix" key="6" name="Title"/>
    <ObjectProperty code="Suffix" key="7"/>
    <ObjectProperty code="PhoneticGivenName" key="8"/>
    <ObjectProperty code="PhoneticFamilyName" key="9"/>
    <ObjectProperty code="PostalAddressPersonalFull" key="10" name="PersonalAddressFull" type="STR"/>
    <ObjectProperty code="PostalAddressPersonalLine1" key="11" name="PersonalAddressStreet"/>
    <ObjectProperty code="PostalAddressPersonalLine2" key="12" name="PersonalAddressLine2"/>
    <ObjectProperty code="PostalAddressPersonalCity" key="13" name="PersonalAddressCity"/>
    <ObjectProperty code="PostalAddressPersonalRegion" key="14" name="PersonalAddressRegion"/>
    <ObjectProperty code="PostalAddressPersonalPostalCode" key="15" name="PersonalAddressPostalCode"/>
    <ObjectProperty code="PostalAddressPersonalCountry" key="16" name="PersonalAddressCountry"/>
    <ObjectProperty code="PostalAddressBusinessFull" key="17" name="BusinessAddressFull" type="STR"/>
    <ObjectProperty code="PostalAddressBusinessLine1" key="18" name="BusinessAddressStreet"/>
    <ObjectProperty code="PostalAddressBusinessLine2" key="19" name="BusinessAddressLine2"/>
    <ObjectProperty code="PostalAddressBusinessCity" key="20" name="BusinessAddressCity"/>
    <ObjectProperty code="PostalAddressBusinessRegion" key="21" name="BusinessAddressRegion"/>
    <ObjectProperty code="PostalAddressBusinessPostalCode" key="22" name="BusinessAddressPostalCode"/>
    <ObjectProperty code="PostalAddressBusinessCountry" key="23" name="BusinessAddressCountry"/>
    <ObjectProperty code="PostalAddressOtherFull" key="24" name="OtherAddressFull" type="STR"/>
    <ObjectProperty code="PostalAddressOtherLine1" key="25" name="OtherAddressStreet"/>
    <ObjectProperty code="PostalAddressOtherLine2" key="26" name="OtherAddressLine2"/>
    <ObjectProperty code="PostalAddressOtherCity" key="27" name="OtherAddressCity"/>
    <ObjectProperty code="PostalAddressOtherRegion" key="28" name="OtherAddressRegion"/>
    <ObjectProperty code="PostalAddressOtherPostalCode" key="29" name="OtherAddressPostalCode"/>
    <ObjectProperty code="PostalAddressOtherCountry" key="30" name="OtherAddressCountry"/>
    <ObjectProperty code="EmailPrimary" key="31" name="Email"/>
    <ObjectProperty code="EmailPersonal1" key="32" name="PersonalEmail"/>
    <ObjectProperty code="EmailPersonal2" key="33" name="PersonalEmail2"/>
    <ObjectProperty code="EmailBusiness1" key="34" name="BusinessEmail"/>
    <ObjectProperty code="EmailBusiness2" key="35" name="BusinessEmail2"/>
    <ObjectProperty code="EmailOthers" key="36" name="OtherEmail" group="0"><LongString maxLength="65536"/></ObjectProperty>
    <ObjectProperty code="PhoneNumberPrimary" key="37" name="Phone"/>
    <ObjectProperty code="PhoneNumberPersonal" key="38" name="PersonalPhone"/>
    <ObjectProperty code="PhoneNumberPersonal2" key="39" name="PersonalPhone2"/>
    <ObjectProperty code="PhoneNumberBusiness" key="40" name="BusinessPhone"/>
    <ObjectProperty code="PhoneNumberBusiness2" key="41" name="BusinessPhone2"/>
    <ObjectProperty code="PhoneNumberMobile" key="42" name="MobilePhone"/>
    <ObjectProperty code="PhoneNumberMobile2" key="43" name="MobilePhone2"/>
    <ObjectProperty code="FaxNumberPersonal" key="44" name="PersonalFax"/>
    <ObjectProperty code="FaxNumberBusiness" key="45" name="BusinessFax"/>
    <ObjectProperty code="PagerNumber" key="46" name="Pager"/>
    <ObjectProperty code="PhoneNumberOthers" key="47" name="OtherPhone" group="0"><LongString maxLength="65536"/></ObjectProperty>
    <ObjectProperty code="PrimaryWebAddress" key="48" name="WebAddress"/>
    <ObjectProperty code="PersonalWebAddress" key="49"/>
    <ObjectProperty code="BusinessWebAddress" key="50"/>
    <ObjectProperty code="InstantMessengerAddress" key="51" name="IMAddress"/>
    <ObjectProperty code="InstantMessengerAddress2" key="52" name="IMAddress2"/>
    <ObjectProperty code="InstantMessengerAddress3" key="53" name="IMAddress3"/>
    <ObjectProperty code="OrganizationName" key="54" name="Organization"/>
    <ObjectProperty code="PhoneticOrganizationName" key="55" name="PhoneticOrganization"/>
    <ObjectProperty code="Role" key="56"/>
    <ObjectProperty code="FaxNumberPrimary" key="58" name="Fax"/>
    <ObjectProperty code="0xD805" key="59" name="Spouse" type="STR"/>
    <ObjectProperty code="0xD806" key="60" name="Children" type="STR"/>
    <ObjectProperty code="0xD807" key="61" name="Assistant" type="STR"/>
    <ObjectProperty code="0xD808" key="63" name="Ringtone" type="UINT32"><ObjectID/></ObjectProperty>
    <ObjectProperty code="Birthdate" key="65"><DateTime/></ObjectProperty>
    <ObjectProperty code="0xD809" key="66" name="AnniversaryDate" type="STR"><DateTime/></ObjectProperty>
  </PropertySet>
  <PropertySet name="message" namespace="b28ae94b-05a4-4e8e-be01-72cc7e099d8f">
    <ObjectProperty code="Subject" key="2"/>
    <ObjectProperty code="BodyText" key="3" name="Body" group="0"><LongString maxLength="65536"/></ObjectProperty>
    <ObjectProperty code="0xD80A" key="4" name="Priority" type="UINT16"><Enumeration>0 1 2</Enumeration></ObjectProperty>
    <ObjectProperty code="0xD80B" key="10" name="Category" type="STR"/>
  </PropertySet>
  <PropertySet name="recurrence" namespace="b28ae94b-05a4-4e8e-be01-72cc7e099d8f">
    <ObjectProperty code="0xD80C" key="26" name="PatternOriginalDateTime" type="STR"><DateTime/></ObjectProperty>
    <ObjectProperty code="0xD80D" key="27" name="PatternType" type="UINT32"><Enumeration>1 2 3 4</Enumeration></ObjectProperty>
    <ObjectProperty code="0xD80E" key="28" name="PatternValidStartDate" type="STR"/>
    <ObjectProperty code="0xD80F" key="29" name="PatternValidEndDate" type="STR"/>
    <ObjectProperty code="0xD810" key="31" name="PatternPeriod" type="UINT32"/>
    <ObjectProperty code="0xD811" key="32" name="PatternDayOfWeek" type="UINT16"/>
    <ObjectProperty code="0xD812" key="33" name="PatternDayOfMonth" type="UINT8"><Range min="1" max="31"/></ObjectProperty>
    <ObjectProperty code="0xD813" key="34" name="PatternMonthOfYear" type="UINT8"><Range min="1" max="12"/></ObjectProperty>
    <ObjectProperty code="0xD814" key="35" name="PatternInstance" type="UINT8"><Enumeration>0 1 2 3 4 5</Enumeration></ObjectProperty>
    <ObjectProperty code="0xD815" key="36" name="PatternDeleteDates" type="AUINT16" group="0"><LongString maxLength="65536"/></ObjectProperty>
  </PropertySet>
  <PropertySet name="activity" namespace="f99efd03-431d-40d8-a1c9-4e220d9c88d3">
    <ObjectProperty code="ActivityLocation" key="3" name="Location"/>
    <ObjectProperty code="ActivityAccepted" key="10" name="Accepted" group="0"><LongString maxLength="65536"/></ObjectProperty>
    <ObjectProperty code="ActivityTentative" key="12" name="Tentative" group="0"><LongString maxLength="65536"/></ObjectProperty>
    <ObjectProperty code="ActivityDeclined" key="13" name="Declined" group="0"><LongString maxLength="65536"/></ObjectProperty>
    <ObjectProperty code="0xD816" key="14" name="TimeZone" type="STR"/>
    <ObjectProperty code="0xD817" key="15" name="ReminderOffset" type="UINT32"/>
    <ObjectProperty code="0xD818" key="16" name="BusyStatus" type="UINT16"><Enumeration>0 1 2 3</Enumeration></ObjectProperty>
    <ObjectProperty code="0xD819" key="17" name="PatternStartTime" type="STR"/>
    <ObjectProperty code="0xD81A" key="18" name="PatternDuration" type="UINT32"/>
    <ObjectProperty code="0xD81B" key="19" name="BeginDateTime" type="STR"><DateTime/></ObjectProperty>
    <ObjectProperty code="0xD81C" key="20" name="EndDateTime" type="STR"><DateTime/></ObjectProperty>
  </PropertySet>
  <PropertySet name="task" namespace="e354e95e-d8a0-4637-a03a-0cb26838dbc7">
    <ObjectProperty code="0xD81D" key="13" name="ReminderDateTime" type="STR"><DateTime/></ObjectProperty>
    <ObjectProperty code="0xD81E" key="14" name="Complete" type="UINT8"><Enumeration>0 0xFF</Enumeration></ObjectProperty>
    <ObjectProperty code="0xD81F" key="15" name="BeginDate" type="STR"/>
    <ObjectProperty code="0xD820" key="16" name="EndDate" type="STR"/>
  </PropertySet>

  <Services>
    <Service name="FullEnumSync" id="0x10000001" flags="abstract" namespace="63b10e6c-4f3a-456d-95cb-9894edec9fa5">
      <Property code="0x901" key="703d392c-532c-4607-9158-9cea742f3a16 2" name="SyncFormat" type="UINT128"/>
      <Property code="0x902" key="703d392c-532c-4607-9158-9cea742f3a16 3" name="LocalOnlyDelete" type="UINT8" writable="1"/>
      <Property code="0x903" key="703d392c-532c-4607-9158-9cea742f3a16 4" name="FilterType" type="UINT8" writable="1"/>
      <Property code="0x904" key="703d392c-532c-4607-9158-9cea742f3a16 5" name="SyncObjectReferences" type="UINT8" value="0xFF">
        <Enumeration>0 0xFF</Enumeration>
      </Property>
      <Property code="0x905" key="3" name="FullEnumVersionProps" type="AUINT8"/>
      <Property code="0x906" key="4" name="FullEnumReplicaID" type="UINT128" writable="1"/>
      <Property code="0x907" key="7" name="FullEnumKnowledgeObjectID" type="UINT32"><ObjectID/></Property>
      <Property code="0x908" key="8" name="FullEnumLastSyncProxyID" type="UINT128" writable="1"/>
      <Property code="0x909" key="9" name="FullEnumProviderVersion" type="UINT16" value="1"/>
      <Format code="0xB091" name="FullEnumSyncKnowledge" guid="221bce32-221b-4f45-b48b-80de9a93a44a" properties="synced"/>
      <Method code="0xB791" name="BeginSync" guid="63803e07-c713-45d3-8119-3479b31d3592"/>
      <Method code="0xB792" name="EndSync" guid="40f3f0f7-a539-422e-98dd-fd8d385c8849"/>
    </Service>

    <Service name="AnchorSync" id="0x10000002" flags="abstract" namespace="e65b8fb7-8fc7-4278-b9a3-ba14c2db40fa">
      <Property code="0xa01" key="703d392c-532c-4607-9158-9cea742f3a16 2" name="SyncFormat" type="UINT128"/>
      <Property code="0xa02" key="703d392c-532c-4607-9158-9cea742f3a16 3" name="LocalOnlyDelete" type="UINT8" writable="1"/>
      <Property code="0xa03" key="703d392c-532c-4607-9158-9cea742f3a16 4" name="FilterType" type="UINT8" writable="1"/>
      <Property code="0xa04" key="703d392c-532c-4607-9158-9cea742f3a16 5" name="SyncObjectReferences" type="UINT8" value="0xFF">
        <Enumeration>0 0xFF</Enumeration>
      </Property>
      <Property code="0xa05" key="2" name="AnchorVersionProps" type="AUINT8"/>
      <Property code="0xa06" key="3" name="AnchorReplicaID" type="UINT128" writable="1"/>
      <Property code="0xa07" key="4" name="AnchorKnowledgeObjectID" type="UINT32"><ObjectID/></Property>
      <Property code="0xa08" key="5" name="AnchorLastSyncProxyID" type="UINT128" writable="1"/>
      <Property code="0xa09" key="6" name="AnchorCurrentAnchor" type="AUINT8"><ByteArray maxLength="16"/></Property>
      <Property code="0xa0a" key="7" name="AnchorProviderVersion" type="UINT16" value="1"/>
      <Format code="0xB0A1" name="AnchorSyncKnowledge" guid="37c550bc-f231-4727-bbbc-4cb33a3f3ecd" properties="synced"/>
      <Format code="0xB0A2" name="AnchorResults" guid="f35527c1-ce4a-487a-9d29-93833569321e" properties="service-object"/>
      <Method code="0xB7A1" name="BeginSync" guid="63803e07-c713-45d3-8119-3479b31d3592"/>
      <Method code="0xB7A2" name="EndSync" guid="40f3f0f7-a539-422e-98dd-fd8d385c8849"/>
      <Method code="0xB7A3" name="GetChangesSinceAnchor" guid="37c550bc-f231-4727-bbbc-4cb33a3f3ecd"
              namespace="516b5dce-8d45-430f-805c-25e5106d8b1f">
        <Parameter code="0xD8F1" key="3" name="Anchor" type="AUINT8"/>
        <Parameter code="0xD8F2" key="2" name="AnchorState" type="UINT32" usage="out"><Enumeration>0 1 2</Enumeration></Parameter>
        <Parameter code="0xD8F3" key="4" name="ResultObjectID" type="UINT32" usage="out"><ObjectID/></Parameter>
      </Method>
    </Service>

    <Service name="Contacts" id="1" uses="AnchorSync">
      <Property code="0x101" key="14fa7268-0b6c-4214-9487-435b480a8c4f 2" name="ServiceDisplayName" type="STR" value="Contacts"/>
      <Property code="0x102" key="14fa7268-0b6c-4214-9487-435b480a8c4f 4" name="ServiceLocale" type="STR" value="en-US"/>
      <Format code="0xB011" name="AbstractContact" guid="bb810000-ae6c-4804-98ba-c57b46965fe7" properties="synced contact"/>
      <Format code="0xB012" name="VCard2Contact" guid="bb820000-ae6c-4804-98ba-c57b46965fe7" mimeType="text/x-vcard" properties="synced"/>
      <Format code="0xB013" name="VCard3Contact" guid="bb830000-ae6c-4804-98ba-c57b46965fe7" mimeType="text/vcard" properties="synced"/>
      <Format code="0xB014" name="AbstractContactGroup" guid="ba060000-ae6c-4804-98ba-c57b46965fe7" properties="synced"/>
    </Service>

    <Service name="Calendar" id="2" uses="AnchorSync" namespace="63816297-61e5-4306-b1a3-cedf481b8629">
      <Property code="0x201" key="14fa7268-0b6c-4214-9487-435b480a8c4f 2" name="ServiceDisplayName" type="STR" value="Calendar"/>
      <Property code="0x202" key="14fa7268-0b6c-4214-9487-435b480a8c4f 4" name="ServiceLocale" type="STR" value="en-US"/>
      <Property code="0x203" key="2" name="SyncWindowStart" type="UINT32" writable="1" value="43200"/>
      <Property code="0x204" key="3" name="SyncWindowEnd" type="UINT32" writable="1" value="525600"/>
      <Format code="0xB021" name="AbstractActivity" guid="bf70e114-3901-4449-bee7-d9ea1493c309" properties="synced message recurrence activity"/>
      <Format code="0xB022" name="AbstractActivityOccurrence" guid="e87a7008-32d1-42c5-8488-4c235866af32" properties="synced occurrence message recurrence activity"/>
      <Format code="0xB023" name="VCalendar1" guid="23f7a5a5-f7d3-4585-a1ff-76e2d45c9121" mimeType="text/x-vcalendar" properties="synced"/>
      <Format code="0xB024" name="ICalendar" guid="cc4538cb-7890-41b7-a3f1-b6e60bdd2a61" mimeType="text/calendar" properties="synced"/>
    </Service>

    <Service name="Tasks" id="3" uses="FullEnumSync">
      <Property code="0x301" key="14fa7268-0b6c-4214-9487-435b480a8c4f 2" name="ServiceDisplayName" type="STR" value="Tasks"/>
      <Property code="0x302" key="14fa7268-0b6c-4214-9487-435b480a8c4f 4" name="ServiceLocale" type="STR" value="en-US"/>
      <Format code="0xB031" name="AbstractTask" guid="522979c0-74cf-44ab-9754-55bc596a67df" properties="synced message recurrence task"/>
    </Service>

    <Service name="Notes" id="4" uses="FullEnumSync">
      <Property code="0x401" key="14fa7268-0b6c-4214-9487-435b480a8c4f 2" name="ServiceDisplayName" type="STR" value="Notes"/>
      <Property code="0x402" key="14fa7268-0b6c-4214-9487-435b480a8c4f 4" name="ServiceLocale" type="STR" value="en-US"/>
      <Format code="0xB041" name="AbstractNote" guid="b3d1b688-39f6-4703-b339-c69b7d2abb3f" properties="synced message"/>
    </Service>

    <Service name="Ringtones" id="5" namespace="7d05d925-32e6-4790-9205-54764bb3cb74">
      <Property code="0x501" key="14fa7268-0b6c-4214-9487-435b480a8c4f 2" name="ServiceDisplayName" type="STR" value="Ringtones"/>
      <Property code="0x502" key="14fa7268-0b6c-4214-9487-435b480a8c4f 4" name="ServiceLocale" type="STR" value="en-US"/>
      <Property code="0x503" key="2" name="DefaultRingtone" type="UINT32" writable="1"><ObjectID/></Property>
      <Format code="MP3" name="MP3File" guid="30090000-ae6c-4804-98ba-c57b46965fe7" mimeType="audio/mpeg" properties="ringtone"/>
      <Format code="WAV" name="WAVFile" guid="30080000-ae6c-4804-98ba-c57b46965fe7" mimeType="audio/wav" properties="ringtone"/>
      <Format code="WMA" name="WMAFile" guid="b9010000-ae6c-4804-98ba-c57b46965fe7" mimeType="audio/x-ms-wma" properties="ringtone"/>
    </Service>

    <Service name="Hints" id="6"/>

    <Service name="Status" id="7" namespace="49cd1f76-5626-4b17-a4e8-18b4aa1a2213">
      <Property code="0x702" key="2" name="SignalStrength" type="UINT8" value="4"><Range min="0" max="4"/></Property>
      <Property code="0x703" key="3" name="TextMessages" type="UINT8"/>
      <Property code="0x704" key="4" name="NewPictures" type="UINT16"/>
      <Property code="0x705" key="5" name="MissedCalls" type="UINT8"/>
      <Property code="0x706" key="6" name="VoiceMail" type="UINT8"/>
      <Property code="0x707" key="7" name="NetworkName" type="STR" value="MtpSim"/>
      <Property code="0x708" key="8" name="NetworkType" type="STR" value="UMTS"/>
      <Property code="0x709" key="9" name="Roaming" type="UINT8"><Enumeration>0 1 2</Enumeration></Property>
      <Property code="0x70a" key="10" name="BatteryLife" type="UINT8"><Range min="0" max="100"/></Property>
      <Property code="0x70b" key="11" name="ChargingState" type="UINT8" value="1"><Enumeration>0 1 2</Enumeration></Property>
      <Property code="0x70c" key="12" name="StorageCapacity" type="UINT64"/>
      <Property code="0x70d" key="13" name="StorageFreeSpace" type="UINT64"/>
    </Service>

    <Service name="Metadata" id="8">
      <Format code="0xB081" name="DeviceMetadataCAB" guid="e1809599-4303-4e3b-9244-99c62c254551" properties="cab"/>
    </Service>
  </Services>

  <MetaDataInformation>
    <CabFileInfo Name="6d747073-696d-4361-8200-000000000001.devicemetadata-ms" Locale="en-us" Default="1"
                 Guid="{6d747073-696d-4361-8200-000000000001}"/>
  </MetaDataInformation>
</DeviceProfile>
