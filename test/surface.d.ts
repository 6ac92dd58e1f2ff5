/// <reference types="w3c-web-usb" />
export declare namespace mtpsim {
    export {
        ALL,
        type Address,
        AnchorResults,
        type Bus,
        type BusEntry,
        type ByteStream,
        CapabilityList,
        type Check,
        type Clock,
        type Codec,
        CommandError,
        type ConnectOptions,
        type Data,
        type DataSink,
        DataType,
        type DecodedRecord,
        DeletionList,
        type Device,
        DeviceInfo,
        type DeviceOptions,
        DevicePropDesc,
        DeviceProperty,
        EnvironmentError,
        Event_2 as Event,
        type EventRecord,
        type FaultEntry,
        type FileContent,
        type Finding,
        type Form,
        Format,
        type Initiator,
        InputError,
        InterdependentPropDesc,
        LinkError,
        MalformedError,
        type Message,
        MtpError,
        type ObjectEntry,
        ObjectHandles,
        ObjectInfo,
        ObjectPropDesc,
        ObjectPropList,
        ObjectProperty,
        Operation,
        type Outcome,
        type PropertyEntry,
        type PropertyValue,
        Protection,
        type QuirkEntry,
        ROOT,
        type RequestRecord,
        Response_2 as Response,
        type RunOptions,
        type RunResult,
        type ServiceEntry,
        ServiceIds,
        ServiceInfo,
        ServicePropDescs,
        ServicePropList,
        type Status,
        StorageIds,
        StorageInfo,
        type StoreEntry,
        type StoreOptions,
        type TraceState,
        type TransactOptions,
        type TransactionRecord,
        type WaitOptions,
        connect,
        decode,
        encode,
        generatedBytes,
        startBus,
        startDevice,
        valueCodec,
    };
}
export declare namespace mtpsim_plugin {
    export {
        ALL,
        type Argument,
        BLANK_PROFILE,
        BYTES,
        type ByteStream,
        CONTAINER_HEADER_SIZE,
        type Caller,
        type ChangeRecord,
        type Check,
        type CheckSource,
        ClassRequest,
        type Client,
        type Clock,
        type Codec,
        type Command,
        CommandError,
        ContainerHeader,
        ContainerType,
        type Data,
        type DataFrame,
        type DataSink,
        DataType,
        type DecodedRecord,
        DeviceInfo,
        DevicePropDesc,
        DeviceProperty,
        Endpoint,
        EnvironmentError,
        Event_2 as Event,
        type EventFilter,
        type EventRecord,
        type Extension,
        type FaultContext,
        type FaultEffect,
        type FaultHandler,
        type FaultSettings,
        type Form,
        Format,
        type Frame,
        InputError,
        type Interceptor,
        type Irregularity,
        MalformedError,
        type Message,
        type MethodCall,
        type MethodHandler,
        MtpError,
        NO_TRANSACTION,
        type Normalizer,
        type Notices,
        type ObjectEntry,
        ObjectHandles,
        ObjectInfo,
        ObjectPropDesc,
        ObjectPropList,
        ObjectProperty,
        type ObjectPropertyDeclaration,
        Operation,
        type OperationContext,
        type OperationDefinition,
        type Outcome,
        type Packet,
        type PictureOptions,
        type Plugin_2 as Plugin,
        type PluginConnection,
        type PluginDevice,
        type PluginObject,
        type PluginSession,
        type PluginTransaction,
        type Profile,
        type PropertyDeclaration,
        type PropertyEntry,
        type PropertyValue,
        type Quirk,
        type QuirkContext,
        type QuirkHooks,
        type QuirkName,
        ROOT,
        type Random,
        type RawFrame,
        type Reply,
        type RequestRecord,
        Response_2 as Response,
        type ResponseFrame,
        SELECTOR_KEYS,
        type Expectation as ScenarioExpectation,
        type Line as ScenarioLine,
        type Script as ScenarioScript,
        type Step as ScenarioStep,
        type Selector,
        type ServiceEntry,
        type SessionState,
        Setup,
        StandardRequest,
        type StartFrame,
        type Status,
        StorageIds,
        StorageInfo,
        type StoreEntry,
        TRANSPORTS,
        type TransactionRecord,
        type Undo,
        type UsbBehaviour,
        type UsbInterceptor,
        type UsbPort,
        type UsbResult,
        type UsbTransfer,
        type View,
        type WireFilter,
        argument,
        causeOf,
        codec_2 as codec,
        collect,
        command,
        decode,
        devicePropertyCodes,
        encode,
        encodeFrames,
        encodePackets,
        eventCodes,
        foldName,
        formatCodes,
        hex,
        joinWords,
        messageOf,
        objectPropertyCodes,
        operation,
        operationCodes,
        param,
        parseChoice,
        parseDuration,
        parseFlag,
        parseInteger,
        parseParam,
        parseQuirk,
        parseSize,
        plugin,
        printable,
        quote,
        recordLine,
        responseCodes,
        selector,
        sizeOf,
        splitSetting,
        splitWords,
        suggestion,
        toStream,
        valueCodec,
        whyNotAName,
        at as withContext,
    };
}
declare const ALL = 4294967295;
declare const ALLOWED_USERS: readonly [
    'owner',
    'all'
];
declare interface Address {
    readonly host: string;
    readonly port: number;
}
declare class Allowance {
    #private;
    constructor(limit: number, refusal: () => Error);
    spend(count: number): void;
}
declare type AllowedUsers = (typeof ALLOWED_USERS)[number];
declare const AnchorResults: Codec<readonly ValuesOf<{
    persistentId: Codec<bigint>;
    state: Codec<number>;
    handle: Codec<number>;
}>[]>;
declare type AnchorResults = ValueOf<typeof AnchorResults>;
declare interface Argument<Value> {
    readonly kind: 'required' | 'optional' | 'named' | 'rest';
    readonly type?: 'flag' | 'code';
    read(words: readonly string[]): Value;
}
declare type Arguments = Readonly<Record<string, Argument<unknown>>>;
declare const BEHAVIOURS: readonly [
    'specification',
    'aosp'
];
declare const BLANK_PROFILE: Profile;
declare const BODIES: {
    InitCommandRequest: Codec<ValuesOf<{
        guid: Codec<Uint8Array<ArrayBufferLike>>;
        name: Codec<string>;
        version: Codec<number>;
    }>>;
    InitCommandAck: Codec<ValuesOf<{
        connectionNumber: Codec<number>;
        guid: Codec<Uint8Array<ArrayBufferLike>>;
        name: Codec<string>;
        version: Codec<number>;
    }>>;
    InitEventRequest: Codec<ValuesOf<{
        connectionNumber: Codec<number>;
    }>>;
    InitEventAck: Codec<ValuesOf<{}>>;
    InitFail: Codec<ValuesOf<{
        reason: Codec<number>;
    }>>;
    OperationRequest: Codec<ValuesOf<{
        dataPhase: Codec<number>;
        code: Codec<number>;
        transactionId: Codec<number>;
        params: Codec<readonly number[]>;
    }>>;
    OperationResponse: Codec<ValuesOf<{
        code: Codec<number>;
        transactionId: Codec<number>;
        params: Codec<readonly number[]>;
    }>>;
    Event: Codec<ValuesOf<{
        code: Codec<number>;
        transactionId: Codec<number>;
        params: Codec<readonly number[]>;
    }>>;
    StartData: Codec<ValuesOf<{
        transactionId: Codec<number>;
        size: Codec<bigint>;
    }>>;
    Data: Codec<ValuesOf<{
        transactionId: Codec<number>;
        payload: Codec<Uint8Array<ArrayBufferLike>>;
    }>>;
    Cancel: Codec<ValuesOf<{
        transactionId: Codec<number>;
    }>>;
    EndData: Codec<ValuesOf<{
        transactionId: Codec<number>;
        payload: Codec<Uint8Array<ArrayBufferLike>>;
    }>>;
    ProbeRequest: Codec<ValuesOf<{}>>;
    ProbeResponse: Codec<ValuesOf<{}>>;
};
declare const BYTES: unique symbol;
declare type Behaviour = (typeof BEHAVIOURS)[number];
declare interface BluetoothAddress {
    readonly address: string;
    readonly psm: number;
}
declare interface Bus {
    webusb(): USB;
    environment(): Promise<Record<string, string>>;
    run(command: readonly string[], options?: RunOptions): Promise<RunResult>;
    stop(): Promise<void>;
}
declare interface BusEntry {
    readonly port: number;
    readonly profile: string;
    readonly serialNumber: string;
    readonly plugged: boolean;
}
declare interface ByteStream {
    readonly size: number | undefined;
    readonly chunks: AsyncIterable<Uint8Array>;
}
declare const CONTAINER_HEADER_SIZE = 12;
declare interface Caller {
    readonly signal: AbortSignal;
    readonly notify?: ((method: string, params: object) => void) | undefined;
}
declare const CapabilityList: Codec<readonly ValuesOf<{
    code: Codec<number>;
    properties: Codec<readonly KeyedPropDesc[]>;
    interdependencies: Codec<readonly (readonly KeyedPropDesc[])[]>;
}>[]>;
declare type CapabilityList = ValueOf<typeof CapabilityList>;
declare interface Carrier {
    listener: CarrierListener | undefined;
    exchange(exchange: Exchange): Promise<Message>;
    close(): Promise<void>;
}
declare interface CarrierListener {
    event(event: Message): void;
    closed(): void;
}
declare interface ChangeRecord {
    readonly kind: 'added' | 'removed' | 'changed' | 'referencesChanged' | 'renumbered' | 'storeAdded' | 'storeRemoved' | 'storeChanged' | 'storeFull';
    readonly storageId: number;
    readonly handle?: number;
}
declare interface Check {
    readonly group: string;
    readonly name: string;
    readonly status: 'passed' | 'failed' | 'advice';
    readonly message?: string | undefined;
}
declare type CheckSource = () => readonly Check[] | Promise<readonly Check[]>;
declare const ClassRequest: {
    readonly Cancel: 100;
    readonly GetExtendedEventData: 101;
    readonly DeviceReset: 102;
    readonly GetDeviceStatus: 103;
};
declare type ClassTriple = readonly [
    classCode: number,
    subclass: number,
    protocol: number
];
declare class Client {
    #private;
    readonly events: Message[];
    readonly closed: Promise<void>;
    constructor(carrier: Carrier);
    transact(code: number, params?: readonly number[], options?: TransactOptions): Promise<Outcome>;
    request(code: number, params?: readonly number[], options?: TransactOptions): Promise<Outcome>;
    nextEvent(code?: number): Promise<Message>;
    close(): Promise<void>;
}
declare interface Clock {
    now(): number;
    sleep(milliseconds: number, signal: AbortSignal): Promise<void>;
}
declare type Code = string | number;
declare class CodeTable {
    #private;
    readonly kind: string;
    constructor(kind: string, codes: Readonly<Record<string, number>>);
    entries(): IterableIterator<[
        code: number,
        name: string
    ]>;
    has(code: number): boolean;
    name(code: number): string;
    find(text: string): number | undefined;
    parse(text: string): number;
}
declare interface Codec<Value> {
    write(writer: Writer, value: Value): void;
    read(reader: Reader): Value;
    view(value: Value): View;
}
declare interface Command<A extends Arguments = Arguments> {
    readonly name: string;
    readonly summary: string;
    readonly arguments?: A;
    run(values: ValuesOf_2<A>, caller: Caller): unknown;
}
declare class CommandError extends Error {
    readonly name = "CommandError";
    readonly response?: number;
    constructor(message?: string, options?: ErrorOptions & {
        readonly response?: number | undefined;
    });
}
declare type CommandParams = readonly unknown[] | Readonly<Record<string, unknown>>;
declare interface ConnectOptions {
    readonly guid?: string | undefined;
    readonly name?: string | undefined;
    readonly openSession?: boolean | undefined;
}
declare const ContainerHeader: Codec<ValuesOf<{
    length: Codec<number>;
    type: Codec<number>;
    code: Codec<number>;
    transactionId: Codec<number>;
}>>;
declare type ContainerHeader = ValueOf<typeof ContainerHeader>;
declare const ContainerType: {
    readonly Command: 1;
    readonly Data: 2;
    readonly Response: 3;
    readonly Event: 4;
};
declare interface ContentEntry {
    readonly path: string;
    readonly size?: number | undefined;
    readonly media?: 'jpeg' | 'mp3' | 'mp4' | undefined;
}
declare interface ContentOptions {
    readonly files?: Readonly<Record<string, FileContent>> | undefined;
    readonly generate?: string | readonly string[] | undefined;
}
declare type Data = Uint8Array | ByteStream;
declare interface DataFrame {
    readonly kind: 'data';
    readonly transactionId: number;
    readonly bytes: Uint8Array;
    readonly last: boolean;
    readonly ending?: 'no-zlp' | 'open';
}
declare interface DataSink {
    start?(size: number | undefined): void;
    write(chunk: Uint8Array): void | Promise<void>;
}
declare const DataType: {
    readonly UNDEF: 0;
    readonly INT8: 1;
    readonly UINT8: 2;
    readonly INT16: 3;
    readonly UINT16: 4;
    readonly INT32: 5;
    readonly UINT32: 6;
    readonly INT64: 7;
    readonly UINT64: 8;
    readonly INT128: 9;
    readonly UINT128: 10;
    readonly AINT8: 16385;
    readonly AUINT8: 16386;
    readonly AINT16: 16387;
    readonly AUINT16: 16388;
    readonly AINT32: 16389;
    readonly AUINT32: 16390;
    readonly AINT64: 16391;
    readonly AUINT64: 16392;
    readonly AINT128: 16393;
    readonly AUINT128: 16394;
    readonly STR: 65535;
};
declare type DataType = (typeof DataType)[keyof typeof DataType];
declare interface DecodedRecord extends TransactionRecord {
    readonly arguments: Readonly<Record<string, View>>;
    readonly dataset?: View | undefined;
    readonly data?: string | undefined;
}
declare const DeletionList: typeof shortDeletions;
declare class Device extends DeviceCommands {
    #private;
    get serial(): string;
    get ptpip(): Address | undefined;
    get pipe(): string | undefined;
    get bluetooth(): BluetoothAddress | undefined;
    get usbip(): (Address & {
        readonly busid: string;
    }) | undefined;
    get control(): string | undefined;
    get ui(): string | undefined;
    get transactions(): TransactionRecord[];
    subscribe(listener: (record: DecodedRecord | EventRecord) => void): () => void;
    webusb(): USB;
    environment(): Promise<Record<string, string>>;
    run(command: readonly string[], options?: RunOptions): Promise<RunResult>;
    connect(options?: Pick<ConnectOptions, 'openSession'>): Promise<Initiator>;
    stop(): Promise<void>;
}
declare class DeviceCommands {
    #private;
    command(line: string, params?: CommandParams): Promise<unknown>;
    status(): Promise<Status>;
    ls(path?: string | number, options?: {
        readonly recursive?: boolean;
    }): Promise<ObjectEntry[]>;
    cat(path: string | number, range?: {
        readonly offset?: number;
        readonly length?: number;
    }): Promise<Buffer>;
    add(path: string, content?: FileContent, options?: {
        readonly replace?: boolean;
    }): Promise<ObjectEntry>;
    rm(path: string | number): Promise<void>;
    mv(from: string | number, to: string | number): Promise<ObjectEntry>;
    get(...names: [
        property: Code
    ] | [
        path: string | number,
        property: Code
    ]): Promise<View>;
    properties(path?: string | number): Promise<PropertyEntry[]>;
    set(...words: [
        property: Code,
        value: Value
    ] | [
        path: string | number,
        property: Code,
        value: Value
    ]): Promise<void>;
    unset(path: string | number, property: Code): Promise<void>;
    references(path: string | number, targets?: readonly (string | number)[]): Promise<ObjectEntry[]>;
    store(store?: number, changes?: {
        readonly capacity?: number | string;
        readonly free?: number | string;
        readonly description?: string;
    }): Promise<StoreEntry>;
    services(): Promise<ServiceEntry[]>;
    service(name: string, property?: string, value?: string | number | bigint): Promise<PropertyEntry[]>;
    setServicePresent(name: string, present: boolean): Promise<void>;
    eject(store?: number): Promise<void>;
    insert(store?: number): Promise<void>;
    lock(): Promise<void>;
    unlock(): Promise<void>;
    capture(store?: number): Promise<ObjectEntry>;
    fault(rule: string): Promise<FaultEntry>;
    faults(): Promise<FaultEntry[]>;
    clear(id?: number): Promise<FaultEntry[]>;
    quirk(name: string, on?: boolean): Promise<QuirkEntry>;
    quirks(): Promise<QuirkEntry[]>;
    event(code: Code, ...params: readonly Code[]): Promise<{
        sessions: number;
    }>;
    trace(...words: [
    ] | [
        on: boolean
    ] | [
        'verbose' | 'data',
        boolean
    ] | [
        'save' | 'file',
        string | boolean
    ]): Promise<TraceState>;
    wait(operation: Code, options?: WaitOptions): Promise<TransactionRecord>;
    waitForStart(operation: Code, options?: Omit<WaitOptions, 'response'>): Promise<RequestRecord>;
    findings(): Promise<Finding[]>;
    report(): Promise<Check[]>;
    hostFailure(name: HostFailure): Promise<void>;
    unplug(): Promise<void>;
    plug(): Promise<void>;
    restart(): Promise<void>;
    transport(names: string | readonly string[]): Promise<void>;
    reset(): Promise<void>;
    protected requireRunning(): void;
}
declare const DeviceInfo: Codec<ValuesOf<{
    standardVersion: Codec<number>;
    vendorExtensionId: Codec<number>;
    vendorExtensionVersion: Codec<number>;
    vendorExtensionDescription: Codec<string>;
    functionalMode: Codec<number>;
    operationsSupported: Codec<readonly number[]>;
    eventsSupported: Codec<readonly number[]>;
    devicePropertiesSupported: Codec<readonly number[]>;
    captureFormats: Codec<readonly number[]>;
    playbackFormats: Codec<readonly number[]>;
    manufacturer: Codec<string>;
    model: Codec<string>;
    deviceVersion: Codec<string>;
    serialNumber: Codec<string>;
}>>;
declare type DeviceInfo = ValueOf<typeof DeviceInfo>;
declare interface DeviceOptions extends ContentOptions {
    readonly config?: string | undefined;
    readonly profile?: string | undefined;
    readonly stores?: readonly (string | StoreOptions)[] | undefined;
    readonly ephemeral?: boolean | undefined;
    readonly readOnly?: boolean | undefined;
    readonly state?: string | undefined;
    readonly watch?: WatchMode | undefined;
    readonly transport?: string | readonly string[] | undefined;
    readonly host?: string | undefined;
    readonly port?: number | undefined;
    readonly usbipPort?: number | undefined;
    readonly allowUsers?: AllowedUsers | undefined;
    readonly usbSpeed?: UsbSpeed | undefined;
    readonly timing?: boolean | undefined;
    readonly bus?: Bus | undefined;
    readonly addDevices?: readonly string[] | undefined;
    readonly udc?: string | undefined;
    readonly functionfs?: string | undefined;
    readonly serialPort?: string | undefined;
    readonly baudRate?: number | undefined;
    readonly announce?: boolean | undefined;
    readonly poll?: boolean | undefined;
    readonly control?: boolean | undefined;
    readonly controlPath?: string | undefined;
    readonly faults?: readonly string[] | undefined;
    readonly hostFailure?: HostFailure | undefined;
    readonly quirks?: readonly string[] | undefined;
    readonly plugins?: readonly (Plugin_2 | string)[] | undefined;
    readonly scenario?: string | undefined;
    readonly replay?: string | undefined;
    readonly strict?: boolean | undefined;
    readonly seed?: number | undefined;
    readonly trace?: boolean | undefined;
    readonly traceFile?: string | undefined;
    readonly ui?: boolean | undefined;
    readonly serial?: string | undefined;
    readonly friendlyName?: string | undefined;
    readonly clock?: Clock | undefined;
    readonly onWarning?: Warn | undefined;
}
declare const DevicePropDesc: Codec<ValuesOf<{
    code: Codec<number>;
    type: Codec<number>;
    writable: Codec<boolean>;
}> & ValuesOf<{
    defaultValue: Codec<PropertyValue>;
    currentValue: Codec<PropertyValue>;
    form: Codec<Form>;
}>>;
declare type DevicePropDesc = ValueOf<typeof DevicePropDesc>;
declare const DeviceProperty: {
    readonly Undefined: 20480;
    readonly BatteryLevel: 20481;
    readonly FunctionalMode: 20482;
    readonly ImageSize: 20483;
    readonly CompressionSetting: 20484;
    readonly WhiteBalance: 20485;
    readonly RGBGain: 20486;
    readonly FNumber: 20487;
    readonly FocalLength: 20488;
    readonly FocusDistance: 20489;
    readonly FocusMode: 20490;
    readonly ExposureMeteringMode: 20491;
    readonly FlashMode: 20492;
    readonly ExposureTime: 20493;
    readonly ExposureProgramMode: 20494;
    readonly ExposureIndex: 20495;
    readonly ExposureBiasCompensation: 20496;
    readonly DateTime: 20497;
    readonly CaptureDelay: 20498;
    readonly StillCaptureMode: 20499;
    readonly Contrast: 20500;
    readonly Sharpness: 20501;
    readonly DigitalZoom: 20502;
    readonly EffectMode: 20503;
    readonly BurstNumber: 20504;
    readonly BurstInterval: 20505;
    readonly TimelapseNumber: 20506;
    readonly TimelapseInterval: 20507;
    readonly FocusMeteringMode: 20508;
    readonly UploadURL: 20509;
    readonly Artist: 20510;
    readonly CopyrightInfo: 20511;
    readonly SynchronizationPartner: 54273;
    readonly DeviceFriendlyName: 54274;
    readonly Volume: 54275;
    readonly SupportedFormatsOrdered: 54276;
    readonly DeviceIcon: 54277;
    readonly SessionInitiatorVersionInfo: 54278;
    readonly PerceivedDeviceType: 54279;
    readonly PlaybackRate: 54288;
    readonly PlaybackObject: 54289;
    readonly PlaybackContainerIndex: 54290;
    readonly PlaybackPosition: 54291;
    readonly FunctionalID: 54017;
    readonly ModelID: 54018;
    readonly UseDeviceStage: 54019;
};
declare type DeviceProperty = (typeof DeviceProperty)[keyof typeof DeviceProperty];
declare const ENDPOINT_TYPES: readonly [
    'bulk',
    'interrupt'
];
declare const Endpoint: {
    readonly Control: 0;
    readonly BulkIn: 129;
    readonly BulkOut: 1;
    readonly Interrupt: 130;
};
declare type Entry<List extends keyof ServiceInfo> = ServiceInfo[List] extends readonly (infer Item)[] ? Item : never;
declare class EnvironmentError extends Error {
    readonly name = "EnvironmentError";
}
declare type EventFilter = (event: Message, connection: PluginConnection) => Message | null;
declare interface EventRecord extends Happening {
    readonly type: 'event';
    readonly event: string;
    readonly injected: boolean;
}
declare const Event_2: {
    readonly Undefined: 16384;
    readonly CancelTransaction: 16385;
    readonly ObjectAdded: 16386;
    readonly ObjectRemoved: 16387;
    readonly StoreAdded: 16388;
    readonly StoreRemoved: 16389;
    readonly DevicePropChanged: 16390;
    readonly ObjectInfoChanged: 16391;
    readonly DeviceInfoChanged: 16392;
    readonly RequestObjectTransfer: 16393;
    readonly StoreFull: 16394;
    readonly DeviceReset: 16395;
    readonly StorageInfoChanged: 16396;
    readonly CaptureComplete: 16397;
    readonly UnreportedStatus: 16398;
    readonly ObjectPropChanged: 51201;
    readonly ObjectPropDescChanged: 51202;
    readonly ObjectReferencesChanged: 51203;
    readonly ServiceAdded: 49921;
    readonly ServiceRemoved: 49922;
    readonly ServicePropChanged: 49923;
    readonly MethodComplete: 49924;
};
declare type Event_2 = (typeof Event_2)[keyof typeof Event_2];
declare interface Exchange {
    readonly request: Message;
    readonly data: Data | undefined;
    readonly sink: DataSink;
    readonly signal: AbortSignal | undefined;
}
declare type Expectation = TransactionExpectation | FileExpectation;
declare interface Extension<Context = OperationContext, Change = ChangeRecord> {
    readonly operations?: Readonly<Record<string, OperationDefinition<Context>>>;
    readonly events?: Readonly<Record<string, number>>;
    readonly responses?: Readonly<Record<string, number>>;
    readonly deviceProperties?: Readonly<Record<string, PropertyDeclaration>>;
    readonly objectProperties?: Readonly<Record<string, ObjectPropertyDeclaration>>;
    checkProperty?(code: number, value: PropertyValue): void;
    onPropertyChange?(code: number, value: PropertyValue): void;
    onStoreChange?(change: Change): void;
    onResponse?(request: Message, response: number, connection: PluginConnection): void;
    onCloseSession?(context: Context): void;
    halt?(): unknown;
    reset?(): unknown;
}
declare interface FaultContext {
    readonly transaction: PluginTransaction;
    readonly device: PluginDevice;
    readonly cleared: AbortSignal;
    selects(handle: number): boolean;
    fire(): boolean;
}
declare interface FaultEffect {
    readonly name: string;
    readonly usage: string;
    readonly summary: string;
    readonly value: 'required' | 'optional' | 'none';
    readonly takesOffset?: boolean;
    readonly maxParams?: number;
    readonly usbOnly?: boolean;
    readonly operations?: readonly number[];
    readonly perObject?: boolean;
    prepare(settings: FaultSettings, device: PluginDevice): FaultHandler;
}
declare interface FaultEntry {
    readonly id: number;
    readonly hits: number;
    readonly rule: string;
}
declare type FaultHandler = (fault: FaultContext, next: () => Promise<Reply>) => Reply | Promise<Reply>;
declare interface FaultSettings {
    readonly value: string | undefined;
    readonly at: number | undefined;
    readonly params: readonly number[];
}
declare type Fields = Readonly<Record<string, Codec<unknown>>>;
declare type FileContent = string | Uint8Array | {
    readonly size: number | string;
};
declare interface FileExpectation extends OnDevice {
    readonly file: Line;
    readonly exists: boolean;
    readonly size: number | undefined;
    readonly text: string | undefined;
    readonly sha256: string | undefined;
}
declare interface Finding {
    readonly rule: RuleName;
    readonly severity: Severity;
    readonly section: string;
    readonly count: number;
    readonly operation: string | null;
    readonly connection: number | null;
    readonly transactionId: number | null;
    readonly sequence: number | null;
    readonly message: string;
}
declare interface FixedReply {
    readonly operation: number;
    readonly params: readonly number[];
    readonly response: number;
    readonly data?: Uint8Array | undefined;
}
declare type Form = {
    readonly kind: 'none';
} | {
    readonly kind: 'range';
    readonly min: PropertyValue;
    readonly max: PropertyValue;
    readonly step: PropertyValue;
} | {
    readonly kind: 'enumeration';
    readonly values: readonly PropertyValue[];
} | {
    readonly kind: 'dateTime';
} | {
    readonly kind: 'fixedLengthArray';
    readonly length: number;
} | {
    readonly kind: 'regularExpression';
    readonly pattern: string;
} | {
    readonly kind: 'byteArray';
    readonly maxLength: number;
} | {
    readonly kind: 'longString';
    readonly maxLength: number;
} | {
    readonly kind: 'objectId';
};
declare const Format: {
    readonly Undefined: 12288;
    readonly Association: 12289;
    readonly Script: 12290;
    readonly Executable: 12291;
    readonly Text: 12292;
    readonly HTML: 12293;
    readonly DPOF: 12294;
    readonly AIFF: 12295;
    readonly WAV: 12296;
    readonly MP3: 12297;
    readonly AVI: 12298;
    readonly MPEG: 12299;
    readonly ASF: 12300;
    readonly UndefinedImage: 14336;
    readonly ExifJpeg: 14337;
    readonly TIFFEP: 14338;
    readonly FlashPix: 14339;
    readonly BMP: 14340;
    readonly CIFF: 14341;
    readonly Reserved3806: 14342;
    readonly GIF: 14343;
    readonly JFIF: 14344;
    readonly CD: 14345;
    readonly PICT: 14346;
    readonly PNG: 14347;
    readonly Reserved380C: 14348;
    readonly TIFF: 14349;
    readonly TIFFIT: 14350;
    readonly JP2: 14351;
    readonly JPX: 14352;
    readonly UndefinedFirmware: 47106;
    readonly WBMP: 47107;
    readonly JPEGXR: 47108;
    readonly WindowsImageFormat: 47233;
    readonly UndefinedAudio: 47360;
    readonly WMA: 47361;
    readonly OGG: 47362;
    readonly AAC: 47363;
    readonly Audible: 47364;
    readonly FLAC: 47366;
    readonly QCELP: 47367;
    readonly AMR: 47368;
    readonly UndefinedVideo: 47488;
    readonly WMV: 47489;
    readonly MP4Container: 47490;
    readonly MP2: 47491;
    readonly ThreeGPContainer: 47492;
    readonly ThreeG2: 47493;
    readonly AVCHD: 47494;
    readonly ATSCTS: 47495;
    readonly DVBTS: 47496;
    readonly UndefinedCollection: 47616;
    readonly AbstractMultimediaAlbum: 47617;
    readonly AbstractImageAlbum: 47618;
    readonly AbstractAudioAlbum: 47619;
    readonly AbstractVideoAlbum: 47620;
    readonly AbstractAudioVideoPlaylist: 47621;
    readonly AbstractContactGroup: 47622;
    readonly AbstractMessageFolder: 47623;
    readonly AbstractChapteredProduction: 47624;
    readonly AbstractAudioPlaylist: 47625;
    readonly AbstractVideoPlaylist: 47626;
    readonly AbstractMediacast: 47627;
    readonly WPLPlaylist: 47632;
    readonly M3UPlaylist: 47633;
    readonly MPLPlaylist: 47634;
    readonly ASXPlaylist: 47635;
    readonly PLSPlaylist: 47636;
    readonly UndefinedDocument: 47744;
    readonly AbstractDocument: 47745;
    readonly XMLDocument: 47746;
    readonly MicrosoftWordDocument: 47747;
    readonly MHTDocument: 47748;
    readonly MicrosoftExcelSpreadsheet: 47749;
    readonly MicrosoftPowerPointPresentation: 47750;
    readonly UndefinedMessage: 47872;
    readonly AbstractMessage: 47873;
    readonly UndefinedBookmark: 47888;
    readonly AbstractBookmark: 47889;
    readonly UndefinedAppointment: 47904;
    readonly AbstractAppointment: 47905;
    readonly VCalendar1: 47906;
    readonly UndefinedTask: 47936;
    readonly AbstractTask: 47937;
    readonly ICalendar: 47938;
    readonly UndefinedNote: 47968;
    readonly AbstractNote: 47969;
    readonly UndefinedContact: 48000;
    readonly AbstractContact: 48001;
    readonly VCard2: 48002;
    readonly VCard3: 48003;
    readonly DNG: 14353;
    readonly HEIF: 14354;
    readonly M4A: 45589;
};
declare type Format = (typeof Format)[keyof typeof Format];
declare interface FormatProfile {
    readonly code: number;
    readonly playback: boolean;
    readonly properties: readonly ObjectPropDesc[];
    readonly interdependencies: InterdependentPropDesc;
}
declare type Frame = StartFrame | DataFrame | ResponseFrame | RawFrame;
declare const HOST_FAILURES: readonly [
    'none',
    'permission-denied',
    'interface-busy',
    'kernel-driver'
];
declare interface Happening {
    readonly time: number;
    readonly device?: number;
    readonly connection: number;
    readonly transport: string;
    readonly code: number;
    readonly transactionId: number;
    readonly params: readonly number[];
}
declare type Held<L> = L extends Codec<infer Value> ? Value : L extends (...args: never[]) => Codec<infer Value> ? Value : never;
declare type HostFailure = (typeof HOST_FAILURES)[number];
declare class Initiator extends Client {
    #private;
    read<Value>(codec: Codec<Value>, code: number, ...params: number[]): Promise<Value>;
    openSession(id?: number): Promise<void>;
    closeSession(): Promise<void>;
    deviceInfo(): Promise<DeviceInfo>;
    storageIds(): Promise<readonly number[]>;
    storageInfo(storageId: number): Promise<StorageInfo>;
    handles({ storageId, format, parent }?: {
        format?: number | undefined;
        parent?: number | undefined;
        storageId?: number | undefined;
    }): Promise<readonly number[]>;
    objectInfo(handle: number): Promise<ObjectInfo>;
    find(path: string, storageId?: number): Promise<number>;
    download(handle: number): Promise<Buffer>;
    sendObjectInfo(info: Partial<ObjectInfo>): Promise<number>;
    upload(filename: string, content: Data | string, info?: Partial<ObjectInfo>): Promise<number>;
    createFolder(filename: string, info?: Partial<ObjectInfo>): Promise<number>;
    delete(handle: number): Promise<void>;
    devicePropDesc(property: number): Promise<DevicePropDesc>;
    deviceProperty(property: number): Promise<PropertyValue>;
    setDeviceProperty(property: number, value: PropertyValue): Promise<void>;
    objectPropsSupported(format: number): Promise<readonly number[]>;
    objectPropDesc(property: number, format: number): Promise<ObjectPropDesc>;
    objectProperty(handle: number, property: number): Promise<PropertyValue>;
    setObjectProperty(handle: number, property: number, value: PropertyValue): Promise<void>;
    propertyList(handle: number, { format, property, group, depth }?: {
        depth?: number | undefined;
        format?: number | undefined;
        group?: number | undefined;
        property?: number | undefined;
    }): Promise<ObjectPropList>;
    references(handle: number): Promise<readonly number[]>;
    setReferences(handle: number, targets: readonly number[]): Promise<void>;
}
declare class InputError extends Error {
    readonly name = "InputError";
    readonly place: Place | undefined;
    constructor(message: string, place?: Place);
}
declare type Integer = number | bigint;
declare type Interceptor = (transaction: PluginTransaction, next: () => Promise<Reply>) => Reply | Promise<Reply>;
declare const InterdependentPropDesc: Codec<readonly (readonly (ValuesOf<{
    code: Codec<number>;
    type: Codec<number>;
    writable: Codec<boolean>;
}> & ValuesOf<{
    defaultValue: Codec<PropertyValue>;
    group: Codec<number>;
    form: Codec<Form>;
}>)[])[]>;
declare type InterdependentPropDesc = ValueOf<typeof InterdependentPropDesc>;
declare interface Irregularity {
    readonly kind: 'malformed' | 'missingData' | 'unexpectedData' | 'shortPacket' | 'noZeroLengthPacket' | 'earlyRequest' | 'unreadReply' | 'withdrawnRequest';
    readonly cause: string;
    readonly request?: Message | undefined;
}
declare interface KeyedPropDesc extends ObjectPropDesc {
    readonly key?: PropertyKey_2 | undefined;
    readonly name?: string | undefined;
    readonly usage?: number | undefined;
    readonly position?: number | undefined;
}
declare const KeyedPropDesc: Codec<KeyedPropDesc>;
declare type Layout<Name extends string = string, Given = OperationContext> = typeof BYTES | Codec<unknown> | ((params: Params<Name>, context: Given) => Codec<unknown>);
declare interface Line {
    readonly text: string;
    readonly place: Place;
}
declare class LinkError extends Error {
    readonly name = "LinkError";
}
declare const MAX_STRING_LENGTH = 254;
declare class MalformedError extends Error {
    readonly name = "MalformedError";
}
declare interface Message {
    readonly code: number;
    readonly transactionId: number;
    readonly params: readonly number[];
}
declare interface MetadataCab {
    readonly name: string;
    readonly file: string;
    readonly locale: string;
    readonly isDefault: boolean;
    readonly guid: string;
}
declare interface MethodCall {
    readonly inputs: Readonly<Record<string, PropertyValue>>;
    readonly signal: AbortSignal;
}
declare type MethodHandler = (call: MethodCall) => Outputs | Promise<Outputs>;
declare class MtpError extends Error {
    readonly name = "MtpError";
    readonly code: number;
    readonly params: readonly number[];
    constructor(code: number, params?: readonly number[]);
}
declare interface MtpInterface {
    readonly number: number;
    readonly bulkIn: number;
    readonly bulkOut: number;
    readonly interruptIn: number;
}
declare const NO_TRANSACTION = 4294967295;
declare type Normalizer = (transaction: PluginTransaction) => void;
declare interface Notices {
    attach: [
        connection: PluginConnection
    ];
    detach: [
        connection: PluginConnection
    ];
    request: [
        record: RequestRecord,
        transaction: PluginTransaction
    ];
    received: [
        bytes: Uint8Array,
        transaction: PluginTransaction
    ];
    frame: [
        frame: Frame,
        transaction: PluginTransaction
    ];
    cancel: [
        transaction: PluginTransaction
    ];
    transaction: [
        record: TransactionRecord,
        transaction: PluginTransaction
    ];
    decoded: [
        record: DecodedRecord,
        transaction: PluginTransaction
    ];
    event: [
        record: EventRecord
    ];
    change: [
        record: ChangeRecord
    ];
    irregularity: [
        irregularity: Irregularity,
        connection: PluginConnection | undefined
    ];
    usb: [
        transfer: UsbTransfer,
        result: UsbResult | undefined,
        port: UsbPort
    ];
    usbWire: [
        transfer: UsbTransfer,
        result: UsbResult | undefined,
        port: UsbPort,
        type: 'control' | 'bulk' | 'interrupt'
    ];
    plug: [
        port: UsbPort
    ];
    testInterface: [
        isOn: boolean
    ];
    reset: [
    ];
    restored: [
        afterwards: (action: () => unknown) => void
    ];
}
declare interface ObjectEntry {
    readonly handle: number;
    readonly storageId: number;
    readonly format: string;
    readonly size: number;
    readonly modified: string;
    readonly folder: boolean;
    readonly path: string;
}
declare const ObjectHandles: Codec<readonly number[]>;
declare const ObjectInfo: Codec<ValuesOf<{
    storageId: Codec<number>;
    objectFormat: Codec<number>;
    protectionStatus: Codec<number>;
    objectCompressedSize: Codec<number>;
    thumbFormat: Codec<number>;
    thumbCompressedSize: Codec<number>;
    thumbPixWidth: Codec<number>;
    thumbPixHeight: Codec<number>;
    imagePixWidth: Codec<number>;
    imagePixHeight: Codec<number>;
    imageBitDepth: Codec<number>;
    parentObject: Codec<number>;
    associationType: Codec<number>;
    associationDesc: Codec<number>;
    sequenceNumber: Codec<number>;
    filename: Codec<string>;
    dateCreated: Codec<string>;
    dateModified: Codec<string>;
    keywords: Codec<string>;
}>>;
declare type ObjectInfo = ValueOf<typeof ObjectInfo>;
declare const ObjectPropDesc: Codec<ValuesOf<{
    code: Codec<number>;
    type: Codec<number>;
    writable: Codec<boolean>;
}> & ValuesOf<{
    defaultValue: Codec<PropertyValue>;
    group: Codec<number>;
    form: Codec<Form>;
}>>;
declare type ObjectPropDesc = ValueOf<typeof ObjectPropDesc>;
declare const ObjectPropList: Codec<readonly (ValuesOf<{
    handle: Codec<number>;
    code: Codec<number>;
    type: Codec<number>;
}> & ValuesOf<{
    value: Codec<PropertyValue>;
}>)[]>;
declare type ObjectPropList = ValueOf<typeof ObjectPropList>;
declare const ObjectProperty: {
    readonly StorageID: 56321;
    readonly ObjectFormat: 56322;
    readonly ProtectionStatus: 56323;
    readonly ObjectSize: 56324;
    readonly AssociationType: 56325;
    readonly AssociationDesc: 56326;
    readonly ObjectFileName: 56327;
    readonly DateCreated: 56328;
    readonly DateModified: 56329;
    readonly Keywords: 56330;
    readonly ParentObject: 56331;
    readonly AllowedFolderContents: 56332;
    readonly Hidden: 56333;
    readonly SystemObject: 56334;
    readonly PersistentUniqueObjectIdentifier: 56385;
    readonly SyncID: 56386;
    readonly PropertyBag: 56387;
    readonly Name: 56388;
    readonly CreatedBy: 56389;
    readonly Artist: 56390;
    readonly DateAuthored: 56391;
    readonly Description: 56392;
    readonly URLReference: 56393;
    readonly LanguageLocale: 56394;
    readonly CopyrightInformation: 56395;
    readonly Source: 56396;
    readonly OriginLocation: 56397;
    readonly DateAdded: 56398;
    readonly NonConsumable: 56399;
    readonly CorruptUnplayable: 56400;
    readonly ProducerSerialNumber: 56401;
    readonly RepresentativeSampleFormat: 56449;
    readonly RepresentativeSampleSize: 56450;
    readonly RepresentativeSampleHeight: 56451;
    readonly RepresentativeSampleWidth: 56452;
    readonly RepresentativeSampleDuration: 56453;
    readonly RepresentativeSampleData: 56454;
    readonly Width: 56455;
    readonly Height: 56456;
    readonly Duration: 56457;
    readonly Rating: 56458;
    readonly Track: 56459;
    readonly Genre: 56460;
    readonly Credits: 56461;
    readonly Lyrics: 56462;
    readonly SubscriptionContentID: 56463;
    readonly ProducedBy: 56464;
    readonly UseCount: 56465;
    readonly SkipCount: 56466;
    readonly LastAccessed: 56467;
    readonly ParentalRating: 56468;
    readonly MetaGenre: 56469;
    readonly Composer: 56470;
    readonly EffectiveRating: 56471;
    readonly Subtitle: 56472;
    readonly OriginalReleaseDate: 56473;
    readonly AlbumName: 56474;
    readonly AlbumArtist: 56475;
    readonly Mood: 56476;
    readonly DRMStatus: 56477;
    readonly SubDescription: 56478;
    readonly IsCropped: 56529;
    readonly IsColourCorrected: 56530;
    readonly ImageBitDepth: 56531;
    readonly FNumber: 56532;
    readonly ExposureTime: 56533;
    readonly ExposureIndex: 56534;
    readonly DisplayName: 56544;
    readonly BodyText: 56545;
    readonly Subject: 56546;
    readonly Priority: 56547;
    readonly GivenName: 56576;
    readonly MiddleNames: 56577;
    readonly FamilyName: 56578;
    readonly Prefix: 56579;
    readonly Suffix: 56580;
    readonly PhoneticGivenName: 56581;
    readonly PhoneticFamilyName: 56582;
    readonly EmailPrimary: 56583;
    readonly EmailPersonal1: 56584;
    readonly EmailPersonal2: 56585;
    readonly EmailBusiness1: 56586;
    readonly EmailBusiness2: 56587;
    readonly EmailOthers: 56588;
    readonly PhoneNumberPrimary: 56589;
    readonly PhoneNumberPersonal: 56590;
    readonly PhoneNumberPersonal2: 56591;
    readonly PhoneNumberBusiness: 56592;
    readonly PhoneNumberBusiness2: 56593;
    readonly PhoneNumberMobile: 56594;
    readonly PhoneNumberMobile2: 56595;
    readonly FaxNumberPrimary: 56596;
    readonly FaxNumberPersonal: 56597;
    readonly FaxNumberBusiness: 56598;
    readonly PagerNumber: 56599;
    readonly PhoneNumberOthers: 56600;
    readonly PrimaryWebAddress: 56601;
    readonly PersonalWebAddress: 56602;
    readonly BusinessWebAddress: 56603;
    readonly InstantMessengerAddress: 56604;
    readonly InstantMessengerAddress2: 56605;
    readonly InstantMessengerAddress3: 56606;
    readonly PostalAddressPersonalFull: 56607;
    readonly PostalAddressPersonalLine1: 56608;
    readonly PostalAddressPersonalLine2: 56609;
    readonly PostalAddressPersonalCity: 56610;
    readonly PostalAddressPersonalRegion: 56611;
    readonly PostalAddressPersonalPostalCode: 56612;
    readonly PostalAddressPersonalCountry: 56613;
    readonly PostalAddressBusinessFull: 56614;
    readonly PostalAddressBusinessLine1: 56615;
    readonly PostalAddressBusinessLine2: 56616;
    readonly PostalAddressBusinessCity: 56617;
    readonly PostalAddressBusinessRegion: 56618;
    readonly PostalAddressBusinessPostalCode: 56619;
    readonly PostalAddressBusinessCountry: 56620;
    readonly PostalAddressOtherFull: 56621;
    readonly PostalAddressOtherLine1: 56622;
    readonly PostalAddressOtherLine2: 56623;
    readonly PostalAddressOtherCity: 56624;
    readonly PostalAddressOtherRegion: 56625;
    readonly PostalAddressOtherPostalCode: 56626;
    readonly PostalAddressOtherCountry: 56627;
    readonly OrganizationName: 56628;
    readonly PhoneticOrganizationName: 56629;
    readonly Role: 56630;
    readonly Birthdate: 56631;
    readonly MessageTo: 56640;
    readonly MessageCC: 56641;
    readonly MessageBCC: 56642;
    readonly MessageRead: 56643;
    readonly MessageReceivedTime: 56644;
    readonly MessageSender: 56645;
    readonly ActivityBeginTime: 56656;
    readonly ActivityEndTime: 56657;
    readonly ActivityLocation: 56658;
    readonly ActivityRequiredAttendees: 56660;
    readonly ActivityOptionalAttendees: 56661;
    readonly ActivityResources: 56662;
    readonly ActivityAccepted: 56663;
    readonly ActivityTentative: 56664;
    readonly ActivityDeclined: 56665;
    readonly ActivityReminderTime: 56666;
    readonly ActivityOwner: 56667;
    readonly ActivityStatus: 56668;
    readonly Owner: 56669;
    readonly Editor: 56670;
    readonly Webmaster: 56671;
    readonly URLSource: 56672;
    readonly URLDestination: 56673;
    readonly TimeBookmark: 56674;
    readonly ObjectBookmark: 56675;
    readonly ByteBookmark: 56676;
    readonly LastBuildDate: 56688;
    readonly TimeToLive: 56689;
    readonly MediaGUID: 56690;
    readonly TotalBitRate: 56977;
    readonly BitrateType: 56978;
    readonly SampleRate: 56979;
    readonly NumberOfChannels: 56980;
    readonly AudioBitDepth: 56981;
    readonly ScanType: 56983;
    readonly AudioWAVECodec: 56985;
    readonly AudioBitRate: 56986;
    readonly VideoFourCCCodec: 56987;
    readonly VideoBitRate: 56988;
    readonly FramesPerThousandSeconds: 56989;
    readonly KeyFrameDistance: 56990;
    readonly BufferSize: 56991;
    readonly EncodingQuality: 56992;
    readonly EncodingProfile: 56993;
};
declare type ObjectProperty = (typeof ObjectProperty)[keyof typeof ObjectProperty];
declare interface ObjectPropertyDeclaration extends PropertyDeclaration {
    readonly formats?: readonly number[];
}
declare type Offset = {
    readonly bytes: number;
} | {
    readonly share: number;
};
declare interface OnDevice {
    readonly device?: Line | undefined;
}
declare const Operation: {
    readonly GetDeviceInfo: 4097;
    readonly OpenSession: 4098;
    readonly CloseSession: 4099;
    readonly GetStorageIDs: 4100;
    readonly GetStorageInfo: 4101;
    readonly GetNumObjects: 4102;
    readonly GetObjectHandles: 4103;
    readonly GetObjectInfo: 4104;
    readonly GetObject: 4105;
    readonly GetThumb: 4106;
    readonly DeleteObject: 4107;
    readonly SendObjectInfo: 4108;
    readonly SendObject: 4109;
    readonly InitiateCapture: 4110;
    readonly FormatStore: 4111;
    readonly ResetDevice: 4112;
    readonly SelfTest: 4113;
    readonly SetObjectProtection: 4114;
    readonly PowerDown: 4115;
    readonly GetDevicePropDesc: 4116;
    readonly GetDevicePropValue: 4117;
    readonly SetDevicePropValue: 4118;
    readonly ResetDevicePropValue: 4119;
    readonly TerminateOpenCapture: 4120;
    readonly MoveObject: 4121;
    readonly CopyObject: 4122;
    readonly GetPartialObject: 4123;
    readonly InitiateOpenCapture: 4124;
    readonly GetObjectPropsSupported: 38913;
    readonly GetObjectPropDesc: 38914;
    readonly GetObjectPropValue: 38915;
    readonly SetObjectPropValue: 38916;
    readonly GetObjectPropList: 38917;
    readonly SetObjectPropList: 38918;
    readonly GetInterdependentPropDesc: 38919;
    readonly SendObjectPropList: 38920;
    readonly GetObjectReferences: 38928;
    readonly SetObjectReferences: 38929;
    readonly Skip: 38944;
    readonly GetServiceIDs: 37633;
    readonly GetServiceInfo: 37634;
    readonly GetServiceCapabilities: 37635;
    readonly GetServicePropDesc: 37636;
    readonly GetServicePropList: 37637;
    readonly SetServicePropList: 37638;
    readonly UpdateObjectPropList: 37639;
    readonly DeleteObjectPropList: 37640;
    readonly DeleteServicePropList: 37641;
    readonly GetFormatCapabilities: 37642;
    readonly GetPartialObject64: 38337;
    readonly SendPartialObject: 38338;
    readonly TruncateObject: 38339;
    readonly BeginEditObject: 38340;
    readonly EndEditObject: 38341;
};
declare type Operation = (typeof Operation)[keyof typeof Operation];
declare interface OperationContext {
    readonly transaction: PluginTransaction;
    readonly signal: AbortSignal;
    readonly session: PluginSession;
    warn(message: string): void;
}
declare interface OperationDeclaration<Name extends string, In extends Layout<Name, Given> | undefined, Out extends Layout<Name, Given> | undefined, Given = OperationContext> {
    readonly params?: Readonly<Record<Name, Codec<number>>>;
    readonly receives?: In;
    readonly malformed?: number;
    readonly sends?: Out;
    readonly answers?: (sent: Data) => readonly number[];
    readonly needsSession?: false;
    run(params: Params<Name>, context: Given, received: Received<In>): Result<Out> | Promise<Result<Out>>;
}
declare interface OperationDefinition<Given = OperationContext> {
    readonly code: number;
    readonly params: Readonly<Record<string, Codec<number>>>;
    readonly receives: Layout<string, Given> | undefined;
    readonly sends: Layout<string, Given> | undefined;
    readonly needsSession: boolean;
    perform(context: Given): Promise<Reply>;
}
declare interface Outcome extends Message {
    readonly data: Buffer;
}
declare type Outputs = Readonly<Record<string, PropertyValue>> | void;
declare type Packet<Type extends PacketType = PacketType> = {
    [Each in Type]: {
        readonly type: Each;
    } & ValueOf<(typeof BODIES)[Each]>;
}[Type];
declare type PacketType = keyof typeof BODIES;
declare type Params<Name extends string> = Readonly<Record<Name, number>>;
declare interface PictureOptions {
    readonly width?: number;
    readonly height?: number;
    readonly number?: number;
}
declare interface Place {
    readonly file: string;
    readonly line?: number | undefined;
}
declare interface PluginConnection {
    readonly id: number;
    readonly transport: string;
    readonly packetSize: number | undefined;
    readonly port: UsbPort | undefined;
    readonly peer: string;
    readonly sessionId: number | undefined;
    readonly session: PluginSession | undefined;
    sendEvent(code: number, params?: readonly number[], transactionId?: number): void;
    disconnect(): void;
    stall(): void;
}
declare interface PluginDevice {
    readonly profile: Profile;
    readonly busPort: number;
    readonly clock: Clock;
    readonly random: Random;
    readonly hasTestInterface: boolean;
    readonly operations: readonly number[];
    on<Name extends keyof Notices>(name: Name, listener: (...args: Notices[Name]) => unknown): Undo;
    normalize(normalizer: Normalizer): Undo;
    intercept(interceptor: Interceptor): Undo;
    filterEvents(filter: EventFilter): Undo;
    interceptUsb(interceptor: UsbInterceptor): Undo;
    alterUsb(alter: (behaviour: UsbBehaviour) => UsbBehaviour): Undo;
    addExtension(extension: Extension): Undo;
    addOperation(name: string, definition: OperationDefinition): Undo;
    addMethod(service: string, method: string, handler: MethodHandler): Undo;
    addCommand(command: Command): Undo;
    addFaultEffect(effect: FaultEffect): Undo;
    addQuirk(quirk: Quirk): Undo;
    addChecks(source: CheckSource): Undo;
    publish(key: string, value: unknown): void;
    onStop(action: () => unknown): void;
    command(line: string, params?: CommandParams, caller?: Caller): Promise<unknown>;
    validateCommand(line: string): void;
    sendEvent(code: number, params?: readonly number[]): void;
    object(which: number | string): PluginObject | undefined;
    read(handle: number, range?: {
        readonly offset?: number;
        readonly length?: number;
    }): ByteStream;
    overwrite(handle: number, data: Data): Promise<void>;
    renumberObjects(): void;
    property(code: number): PropertyValue;
    setProperty(code: number, value: PropertyValue): void;
    capture(storageId?: number): Promise<PluginObject>;
    drawPicture(options?: PictureOptions): Promise<Uint8Array>;
    operationCode(text: string): number;
    responseCode(text: string): number;
    eventCode(text: string): number;
    operationSignature(code: number): Pick<OperationDefinition, 'params' | 'receives' | 'sends' | 'needsSession'> | undefined;
    warn(message: string): void;
}
declare interface PluginObject {
    readonly handle: number;
    readonly storageId: number;
    readonly parent: number;
    readonly format: number;
    readonly size: number;
    readonly name: string;
    readonly path: string;
}
declare interface PluginSession {
    readonly id: number;
    state<Value>(kind: SessionState<Value>): Value;
}
declare interface PluginTransaction extends Message {
    readonly connection: PluginConnection;
    readonly operation: string;
    params: readonly number[];
    data: Data | undefined;
    readonly path: string | undefined;
    readonly signal: AbortSignal;
    readonly marks: readonly string[];
    mark(what: string): void;
    remark(text: string): void;
    alterWire(filter: WireFilter): void;
    afterwards(action: () => void): void;
}
declare interface Plugin_2 {
    readonly name: string;
    setup(device: PluginDevice): unknown;
}
declare interface Profile {
    readonly name: string;
    readonly description: string;
    readonly manufacturer: string;
    readonly model: string;
    readonly deviceVersion: string;
    readonly serialNumber: string;
    readonly standardVersion: number;
    readonly functionalMode: number;
    readonly vendorExtension: {
        readonly id: number;
        readonly version: number;
        readonly description: string;
    };
    readonly usb: UsbIdentity;
    readonly timing?: {
        readonly [Figure in keyof Timing]?: number | undefined;
    } | undefined;
    readonly behaviour?: Behaviour | undefined;
    readonly operations: readonly number[];
    readonly unlistedOperations?: readonly number[] | undefined;
    readonly events: readonly number[];
    readonly captureFormats: readonly number[];
    readonly formats: readonly FormatProfile[];
    readonly propertySets: ReadonlyMap<string, readonly KeyedPropDesc[]>;
    readonly deviceProperties: readonly DevicePropDesc[];
    readonly storages: readonly StorageProfile[];
    readonly quirks: readonly string[];
    readonly faults?: readonly string[] | undefined;
    readonly replies?: readonly FixedReply[] | undefined;
    readonly services?: readonly ServiceProfile[] | undefined;
    readonly metadata?: readonly MetadataCab[] | undefined;
}
declare interface PropertyDeclaration {
    readonly code: number;
    readonly type: number;
    readonly value: PropertyValue;
    readonly writable?: boolean;
    readonly form?: Form;
}
declare interface PropertyEntry {
    readonly property: string;
    readonly type: string;
    readonly writable: boolean;
    readonly value: View;
    readonly form: View;
    readonly source?: 'fixed' | 'file' | 'set' | 'default';
}
declare type PropertyKey_2 = ValueOf<typeof keyFields>;
declare const PropertyKey_2: Codec<PropertyKey_2>;
declare type PropertyValue = Integer | string | Uint8Array | readonly Integer[] | null;
declare const Protection: {
    readonly None: 0;
    readonly ReadOnly: 1;
    readonly ReadOnlyData: 32770;
    readonly NonTransferable: 32771;
};
declare const QUIRK_NAMES: readonly [
    'cancel-event-blocks',
    'cancel-needs-status-poll',
    'cancel-stalled',
    'cancel-wedges',
    'capture-complete-missing',
    'capture-event-missing',
    'close-reply-tid-zero',
    'copy-clash-says-ok',
    'dates-end-in-dot',
    'dead-after-close',
    'delete-echoes-event',
    'duplicate-names',
    'empty-storage-name',
    'format-forgotten',
    'handles-rekeyed',
    'hang-on-packet-boundary',
    'hang-on-release',
    'initiator-dependent-info',
    'junk-header-fields',
    'leftover-data',
    'locked-no-storage',
    'malformed-dates',
    'mtime-not-kept',
    'needs-os-descriptor',
    'needs-split-header',
    'objectinfo-64bit-size',
    'open-session-deadline',
    'own-parent',
    'pad-byte-for-zlp',
    'parent-is-storage-id',
    'parent-zero-lists-all',
    'partial-write-misplaced',
    'placeholder-storage-id',
    'proplist-all-props-fails',
    'proplist-omits-objects',
    'proplist-typeless-value',
    'read-past-eof-hangs',
    'refuses-without-draining',
    'rejects-split-header',
    'reset-kills-mtp',
    'response-glued-to-data',
    'restricted-names',
    'root-listing-refused',
    'send-proplist-fails',
    'set-proplist-ignored',
    'split-header-in',
    'stall-on-unsupported',
    'stray-bytes-after-data',
    'strict-open-tid',
    'unannounced-android-ops',
    'undescribable-handle',
    'upload-parent-zero-refused',
    'vendor-class-interface',
    'writable-but-read-only',
    'zero-runt-before-response'
];
declare interface Quirk {
    readonly name: string;
    readonly summary: string;
    readonly seenOn?: readonly string[];
    readonly usbOnly?: boolean;
    readonly overwritesFiles?: boolean;
    start(context: QuirkContext): QuirkHooks;
}
declare interface QuirkContext {
    readonly device: PluginDevice;
    readonly switchedOff: Promise<void>;
    onSwitchOff(action: () => unknown): void;
    mark(transaction: PluginTransaction): void;
    hang(transaction: PluginTransaction): Promise<void>;
}
declare interface QuirkDescription {
    readonly name: QuirkName;
    readonly summary: string;
    readonly seenOn: readonly string[];
    readonly usbOnly: boolean;
    readonly overwritesFiles?: true;
}
declare interface QuirkEntry extends QuirkDescription {
    readonly on: boolean;
}
declare interface QuirkHooks {
    readonly normalize?: Normalizer;
    readonly intercept?: Interceptor;
    readonly interceptUsb?: UsbInterceptor;
    readonly filterEvents?: EventFilter;
    readonly alterUsb?: (behaviour: UsbBehaviour) => UsbBehaviour;
}
declare type QuirkName = (typeof QUIRK_NAMES)[number];
declare const ROOT = 4294967295;
declare const RULES: {
    readonly 'transaction-id': Rule;
    readonly 'no-session': Rule;
    readonly 'session-id-zero': Rule;
    readonly 'unadvertised-operation': Rule;
    readonly 'unexpected-parameter': Rule;
    readonly 'data-phase': Rule;
    readonly 'malformed-dataset': Rule;
    readonly 'no-object-info': Rule;
    readonly 'parent-without-storage': Rule;
    readonly 'size-mismatch': Rule;
    readonly 'stale-handle': Rule;
    readonly 'unknown-handle': Rule;
    readonly 'overlapping-transactions': Rule;
    readonly 'bad-framing': Rule;
    readonly 'missing-zero-length-packet': Rule;
    readonly 'early-short-packet': Rule;
    readonly 'session-left-open': Rule;
    readonly 'abandoned-upload': Rule;
    readonly 'unadvertised-format': Rule;
    readonly 'unadvertised-property': Rule;
    readonly 'invalid-value': Rule;
};
declare type Random = () => number;
declare interface RawFrame {
    readonly kind: 'raw';
    readonly bytes: Uint8Array;
}
declare class Reader {
    #private;
    readonly lenient: boolean;
    readonly values: Allowance | undefined;
    constructor(bytes: Uint8Array, lenient?: boolean, values?: Allowance);
    get remaining(): number;
    uint(size: number): number;
    peek(): number | undefined;
    int(size: number): number;
    uint64(): bigint;
    bytes(size: number): Buffer;
}
declare type Received<L> = L extends typeof BYTES ? ByteStream : Held<L>;
declare interface Reply {
    readonly code: number;
    readonly params?: readonly number[] | undefined;
    readonly data?: Data | undefined;
}
declare interface RequestRecord extends Happening {
    readonly type: 'request';
    readonly sequence: number;
    readonly operation: string;
    readonly path?: string | undefined;
}
declare interface ResponseFrame extends Message {
    readonly kind: 'response';
}
declare type ResponseParams = readonly number[] | void;
declare const Response_2: {
    readonly Undefined: 8192;
    readonly OK: 8193;
    readonly GeneralError: 8194;
    readonly SessionNotOpen: 8195;
    readonly InvalidTransactionID: 8196;
    readonly OperationNotSupported: 8197;
    readonly ParameterNotSupported: 8198;
    readonly IncompleteTransfer: 8199;
    readonly InvalidStorageID: 8200;
    readonly InvalidObjectHandle: 8201;
    readonly DevicePropNotSupported: 8202;
    readonly InvalidObjectFormatCode: 8203;
    readonly StoreFull: 8204;
    readonly ObjectWriteProtected: 8205;
    readonly StoreReadOnly: 8206;
    readonly AccessDenied: 8207;
    readonly NoThumbnailPresent: 8208;
    readonly SelfTestFailed: 8209;
    readonly PartialDeletion: 8210;
    readonly StoreNotAvailable: 8211;
    readonly SpecificationByFormatUnsupported: 8212;
    readonly NoValidObjectInfo: 8213;
    readonly InvalidCodeFormat: 8214;
    readonly UnknownVendorCode: 8215;
    readonly CaptureAlreadyTerminated: 8216;
    readonly DeviceBusy: 8217;
    readonly InvalidParentObject: 8218;
    readonly InvalidDevicePropFormat: 8219;
    readonly InvalidDevicePropValue: 8220;
    readonly InvalidParameter: 8221;
    readonly SessionAlreadyOpen: 8222;
    readonly TransactionCancelled: 8223;
    readonly SpecificationOfDestinationUnsupported: 8224;
    readonly InvalidObjectPropCode: 43009;
    readonly InvalidObjectPropFormat: 43010;
    readonly InvalidObjectPropValue: 43011;
    readonly InvalidObjectReference: 43012;
    readonly GroupNotSupported: 43013;
    readonly InvalidDataset: 43014;
    readonly SpecificationByGroupUnsupported: 43015;
    readonly SpecificationByDepthUnsupported: 43016;
    readonly ObjectTooLarge: 43017;
    readonly ObjectPropNotSupported: 43018;
    readonly InvalidServiceID: 41729;
    readonly InvalidServicePropCode: 41730;
};
declare type Response_2 = (typeof Response_2)[keyof typeof Response_2];
declare type Result<L> = [
    L
] extends [
    undefined
] ? ResponseParams : L extends typeof BYTES ? Data : Held<L> | ByteStream;
declare interface Rule {
    readonly severity: Severity;
    readonly section: string;
}
declare type RuleName = keyof typeof RULES;
declare interface RunOptions {
    readonly usbfs?: boolean | undefined;
    readonly cwd?: string | undefined;
    readonly env?: Readonly<Record<string, string>> | undefined;
    readonly signal?: AbortSignal | undefined;
}
declare interface RunResult {
    readonly status: number;
    readonly stdout: string;
    readonly stderr: string;
}
declare const SELECTOR_KEYS: readonly [
    'path',
    'param1',
    'param2',
    'param3',
    'param4',
    'param5'
];
declare const STORE_MODES: readonly [
    'write',
    'ephemeral',
    'read-only'
];
declare interface Script {
    readonly steps: readonly Step[];
    readonly expectations: readonly Expectation[];
}
declare interface Selectable {
    readonly code: number;
    readonly params: readonly number[];
    readonly path?: string | undefined;
}
declare type Selector = (request: Selectable) => boolean;
declare interface ServiceEntry {
    readonly serviceId: number;
    readonly name: string;
    readonly storageId: number;
    readonly abstract: boolean;
    readonly uses: readonly string[];
    readonly present: boolean;
    readonly syncing: boolean;
}
declare interface ServiceFormat extends Entry<'formats'> {
    readonly properties: readonly KeyedPropDesc[];
    readonly interdependencies: readonly (readonly KeyedPropDesc[])[];
}
declare const ServiceIds: Codec<readonly number[]>;
declare const ServiceInfo: Codec<ValuesOf<{
    id: Codec<number>;
    storageId: Codec<number>;
    persistentId: Codec<string>;
    version: Codec<number>;
    guid: Codec<string>;
    name: Codec<string>;
    flags: Codec<number>;
    baseId: Codec<number>;
    uses: Codec<readonly string[]>;
    properties: Codec<readonly ValuesOf<{
        code: Codec<number>;
        key: Codec<ValuesOf<{
            namespace: Codec<string>;
            id: Codec<number>;
        }>>;
        name: Codec<string>;
    }>[]>;
    formats: Codec<readonly ValuesOf<{
        code: Codec<number>;
        guid: Codec<string>;
        name: Codec<string>;
        base: Codec<number>;
        mimeType: Codec<string>;
    }>[]>;
    methods: Codec<readonly ValuesOf<{
        code: Codec<number>;
        guid: Codec<string>;
        name: Codec<string>;
        format: Codec<number>;
    }>[]>;
    events: Codec<readonly ValuesOf<{
        code: Codec<number>;
        guid: Codec<string>;
        name: Codec<string>;
    }>[]>;
    data: Codec<Uint8Array<ArrayBufferLike>>;
}>>;
declare type ServiceInfo = ValueOf<typeof ServiceInfo>;
declare interface ServiceMethod extends Entry<'methods'> {
    readonly properties: readonly KeyedPropDesc[];
}
declare interface ServiceProfile extends ServiceInfo {
    readonly properties: readonly ServiceProperty[];
    readonly inheritedValues: readonly Pick<ServiceProperty, 'code' | 'value'>[];
    readonly formats: readonly ServiceFormat[];
    readonly methods: readonly ServiceMethod[];
}
declare const ServicePropDesc: Codec<ValuesOf<{
    code: Codec<number>;
    type: Codec<number>;
    writable: Codec<boolean>;
}> & ValuesOf<{
    form: Codec<Form>;
}>>;
declare type ServicePropDesc = ValueOf<typeof ServicePropDesc>;
declare const ServicePropDescs: Codec<readonly (ValuesOf<{
    code: Codec<number>;
    type: Codec<number>;
    writable: Codec<boolean>;
}> & ValuesOf<{
    form: Codec<Form>;
}>)[]>;
declare const ServicePropList: Codec<readonly (ValuesOf<{
    service: Codec<number>;
    code: Codec<number>;
    type: Codec<number>;
}> & ValuesOf<{
    value: Codec<PropertyValue>;
}>)[]>;
declare type ServicePropList = ValueOf<typeof ServicePropList>;
declare interface ServiceProperty extends Entry<'properties'>, ServicePropDesc {
    readonly value: PropertyValue;
}
declare interface SessionState<Value> {
    create(): Value;
    end?(value: Value): unknown;
}
declare const Setup: Codec<ValuesOf<{
    requestType: Codec<number>;
    request: Codec<number>;
    value: Codec<number>;
    index: Codec<number>;
    length: Codec<number>;
}>>;
declare type Setup = ValueOf<typeof Setup>;
declare type Severity = 'error' | 'advice';
declare const StandardRequest: {
    readonly GetStatus: 0;
    readonly ClearFeature: 1;
    readonly SetFeature: 3;
    readonly SetAddress: 5;
    readonly GetDescriptor: 6;
    readonly GetConfiguration: 8;
    readonly SetConfiguration: 9;
    readonly GetInterface: 10;
    readonly SetInterface: 11;
    readonly SetSel: 48;
    readonly SetIsochronousDelay: 49;
};
declare interface StartFrame {
    readonly kind: 'start';
    readonly code: number;
    readonly transactionId: number;
    readonly size: number | undefined;
    readonly alone?: boolean;
}
declare interface Status {
    readonly serial: string;
    readonly bus?: readonly BusEntry[];
    readonly profile: string;
    readonly manufacturer: string;
    readonly model: string;
    readonly serialNumber: string;
    readonly plugged: boolean;
    readonly locked: boolean;
    readonly testInterface: boolean;
    readonly polling: boolean;
    readonly transports: readonly string[];
    readonly endpoints: Readonly<Record<string, unknown>>;
    readonly stores: readonly StoreEntry[];
    readonly connections: readonly {
        readonly id: number;
        readonly transport: string;
        readonly peer: string;
        readonly session: number | null;
    }[];
}
declare interface Step extends OnDevice {
    readonly place: Place;
    readonly trigger: Trigger | undefined;
    readonly actions: readonly (Line | number)[];
}
declare const StorageIds: Codec<readonly number[]>;
declare const StorageInfo: Codec<ValuesOf<{
    storageType: Codec<number>;
    filesystemType: Codec<number>;
    accessCapability: Codec<number>;
    maxCapacity: Codec<bigint>;
    freeSpaceInBytes: Codec<bigint>;
    freeSpaceInObjects: Codec<number>;
    storageDescription: Codec<string>;
    volumeIdentifier: Codec<string>;
}>>;
declare type StorageInfo = ValueOf<typeof StorageInfo>;
declare interface StorageProfile {
    readonly id?: number | undefined;
    readonly description?: string | undefined;
    readonly volume?: string | undefined;
    readonly type?: number | undefined;
    readonly filesystem?: number | undefined;
    readonly access?: number | undefined;
    readonly capacity?: number | bigint | undefined;
    readonly free?: number | bigint | undefined;
    readonly freeObjects?: number | undefined;
    readonly largestObject?: number | undefined;
    readonly absent?: boolean | undefined;
    readonly content?: readonly ContentEntry[] | undefined;
    readonly sample?: readonly ContentEntry[] | undefined;
}
declare interface StoreEntry {
    readonly storageId: number;
    readonly description: string;
    readonly mode: string;
    readonly inserted: boolean;
    readonly capacity: number;
    readonly free: number;
    readonly root: string | null;
    readonly rootMissing?: true;
    readonly service?: string;
}
declare type StoreMode = (typeof STORE_MODES)[number];
declare interface StoreOptions extends ContentOptions {
    readonly root?: string | undefined;
    readonly mode?: StoreMode | undefined;
    readonly id?: number | undefined;
    readonly capacity?: number | string | undefined;
    readonly description?: string | undefined;
    readonly removable?: boolean | undefined;
    readonly allowFormat?: boolean | undefined;
}
declare const TRANSPORTS: readonly [
    "ptpip",
    "pipe",
    "usbip",
    "gadget",
    "serial",
    "bluetooth"
];
declare interface Timing {
    readonly download: number;
    readonly upload: number;
    readonly latency: number;
    readonly perObject: number;
    readonly jitter: number;
}
declare interface TraceState {
    trace: boolean;
    verbose: boolean;
    data: boolean;
    save: string | null;
    file: string | null;
}
declare interface TransactOptions {
    readonly data?: Data | undefined;
    readonly sink?: DataSink | undefined;
    readonly signal?: AbortSignal | undefined;
    readonly transactionId?: number | undefined;
}
declare interface TransactionExpectation extends OnDevice {
    readonly match: Line;
    readonly min: number;
    readonly max: number;
    readonly after: Line | undefined;
}
declare interface TransactionRecord extends Omit<RequestRecord, 'type'> {
    readonly type: 'transaction';
    readonly response: string | null;
    readonly responseCode: number | null;
    readonly responseParams: readonly number[];
    readonly bytesReceived: number;
    readonly bytesSent: number;
    readonly duration: number;
    readonly injected: readonly string[];
    readonly remarks: readonly string[];
}
declare interface Trigger {
    readonly matches: readonly Line[];
    readonly nth: number;
    readonly at: 'request' | 'response' | Offset;
}
declare const USB_SPEEDS: readonly [
    'full',
    'high',
    'super'
];
declare type Undo = () => void;
declare interface UsbBehaviour {
    readonly interfaceClass: readonly [
        number,
        number,
        number
    ];
    readonly keepsUnreadData: boolean;
}
declare interface UsbEndpoint {
    readonly address: number;
    readonly type: (typeof ENDPOINT_TYPES)[number];
}
declare interface UsbIdentity {
    readonly vendorId: number;
    readonly productId: number;
    readonly release: number;
    readonly speed: UsbSpeed;
    readonly manufacturer?: string | undefined;
    readonly product?: string | undefined;
    readonly interfaceName: string;
    readonly usbVersion?: number | undefined;
    readonly deviceClass?: readonly [
        deviceClass: number,
        subclass: number,
        protocol: number
    ] | undefined;
    readonly packetSize?: number | undefined;
    readonly layout?: UsbLayout | undefined;
}
declare type UsbInterceptor = (transfer: UsbTransfer, next: (altered?: UsbTransfer) => Promise<UsbResult>, port: UsbPort) => UsbResult | Promise<UsbResult>;
declare interface UsbInterface {
    readonly number: number;
    readonly interfaceClass: ClassTriple;
    readonly name: string;
    readonly endpoints: readonly UsbEndpoint[];
}
declare interface UsbLayout {
    readonly mtp: MtpInterface;
    readonly others: readonly UsbInterface[];
}
declare interface UsbPort {
    readonly transport: string;
    readonly address: number;
    readonly packetSize: number;
}
declare interface UsbResult {
    readonly status: 'ok' | 'stall' | 'babble' | 'cancelled' | 'gone';
    readonly data: Uint8Array;
    readonly length: number;
}
declare type UsbSpeed = (typeof USB_SPEEDS)[number];
declare interface UsbTransfer {
    readonly endpoint: number;
    readonly setup?: Setup | undefined;
    readonly data?: Uint8Array | undefined;
    readonly length?: number | undefined;
    readonly zeroPacket?: boolean | undefined;
}
declare type Value = string | number | bigint | Uint8Array | readonly (number | bigint)[];
declare type ValueOf<C> = C extends Codec<infer Value> ? Value : never;
declare type ValuesOf<F extends Fields> = {
    readonly [Name in keyof F]: ValueOf<F[Name]>;
};
declare type ValuesOf_2<A extends Arguments> = {
    readonly [Name in keyof A]: A[Name] extends Argument<infer Value> ? Value : never;
};
declare type View = string | number | boolean | null | readonly View[] | {
    readonly [field: string]: View;
};
declare const WATCH_MODES: readonly [
    'native',
    'poll'
];
declare interface WaitOptions {
    readonly path?: string;
    readonly param1?: Code;
    readonly param2?: Code;
    readonly param3?: Code;
    readonly param4?: Code;
    readonly param5?: Code;
    readonly response?: Code;
    readonly after?: number;
    readonly timeout?: number | string;
}
declare type Warn = (message: string) => void;
declare type WatchMode = (typeof WATCH_MODES)[number];
declare type WireFilter = (frames: AsyncIterable<Frame>) => AsyncIterable<Frame>;
declare class Writer {
    #private;
    get length(): number;
    uint(size: number, value: number): void;
    int(size: number, value: number): void;
    uint64(value: bigint): void;
    bytes(bytes: Uint8Array): void;
    terminatedText(text: string): void;
    patchUint32(offset: number, value: number): void;
    finish(): Buffer;
    rewind(): void;
}
declare const argument: {
    required: <Value = string>(parse?: (text: string) => Value) => Argument<NoInfer<Value>>;
    optional: <Value = string>(parse?: (text: string) => Value) => Argument<NoInfer<Value> | undefined>;
    named: <Value = string>(parse?: (text: string) => Value) => Argument<NoInfer<Value> | undefined>;
    flag: () => Argument<boolean>;
    rest: () => Argument<readonly string[]>;
};
declare const array: <Element>(element: Codec<Element>, count?: Codec<number>) => Codec<readonly Element[]>;
declare function at<T>(place: Place | undefined, subject: string, parse: () => T): T;
declare const boolean: Codec<boolean>;
declare const byteArray: Codec<Uint8Array>;
declare const causeOf: (error: unknown) => string;
declare const clipString: (text: string) => string;
declare namespace codec {
    export { encode, readWhole, decode, dataset, dependent, View, Codec, ValueOf, uint8, uint16, uint32, int8, int16, int32, uint64, uint128, int64, int128, hex16, hex32, named, boolean, MAX_STRING_LENGTH, fitsString, clipString, string, array, byteArray, fixedBytes, remainingBytes, parameters, ValuesOf, constant };
}
declare namespace codec_2 {
    export { array, boolean, byteArray, Codec, clipString, constant, dataset, decode, dependent, encode, fitsString, fixedBytes, hex16, hex32, int8, int16, int32, int64, int128, MAX_STRING_LENGTH as LONGEST_STRING, named, parameters, remainingBytes, string, uint8, uint16, uint32, uint64, uint128, ValueOf, ValuesOf, View };
}
declare function collect(data: Data, limit: number): Promise<Uint8Array | undefined>;
declare const command: <A extends Arguments>(declaration: Command<A>) => Command;
declare function connect(source: string | Address | USBDevice | undefined, options?: ConnectOptions): Promise<Initiator>;
declare const constant: <const Value extends View>(value: Value) => Codec<Value>;
declare function dataset<F extends Fields>(fields: F): Codec<ValuesOf<F>>;
declare function decode<Value>(codec: Codec<Value>, bytes: Uint8Array, { lenient }?: {
    lenient?: boolean | undefined;
}): Value;
declare function dependent<Head extends object, Key, Tail extends object>(head: Codec<Head>, keyOf: (head: Head) => Key, tail: (key: Key) => Codec<Tail>): Codec<Head & Tail>;
declare const devicePropertyCodes: CodeTable;
declare function encode<Value>(codec: Codec<Value>, value: Value): Buffer;
declare function encodeFrames(frames: readonly Frame[]): Uint8Array[];
declare function encodePackets(...packets: readonly Packet[]): Buffer;
declare const eventCodes: CodeTable;
declare const fitsString: (text: string) => boolean;
declare const fixedBytes: (size: number) => Codec<Uint8Array>;
declare const foldName: (name: string) => string;
declare const formatCodes: CodeTable;
declare const generatedBytes: (path: string, offset: number, length: number) => Uint8Array;
declare const hex: (value: number | bigint, digits?: number) => string;
declare const hex16: Codec<number>;
declare const hex32: Codec<number>;
declare const int128: Codec<bigint>;
declare const int16: Codec<number>;
declare const int32: Codec<number>;
declare const int64: Codec<bigint>;
declare const int8: Codec<number>;
declare const joinWords: (words: readonly string[]) => string;
declare const keyFields: Codec<ValuesOf<{
    namespace: Codec<string>;
    id: Codec<number>;
}>>;
declare const messageOf: (error: unknown) => string;
declare const named: (table: CodeTable, base?: Codec<number>) => Codec<number>;
declare const objectPropertyCodes: CodeTable;
declare const operation: <Name extends string = never, const In extends Layout<Name, OperationContext> | undefined = undefined, const Out extends Layout<Name, OperationContext> | undefined = undefined>(code: number, declaration: OperationDeclaration<Name, In, Out, OperationContext>) => OperationDefinition<OperationContext>;
declare const operationCodes: CodeTable;
declare const param: {
    readonly number: Codec<number>;
    readonly handle: {
        readonly write: (writer: Writer, value: number) => void;
        readonly read: (reader: Reader) => number;
        readonly view: (handle: number) => View;
    };
    readonly storage: Codec<number>;
    readonly flags: Codec<number>;
    readonly format: Codec<number>;
    readonly objectProperty: Codec<number>;
    readonly deviceProperty: Codec<number>;
};
declare const parameters: (maxCount: number) => Codec<readonly number[]>;
declare function parseChoice<const Choice extends string>(text: string, choices: readonly Choice[]): Choice;
declare function parseDuration(text: string): number;
declare function parseFlag(text: string): boolean;
declare const parseInteger: (text: string, min?: number, max?: number) => number;
declare const parseParam: (text: string) => number;
declare function parseQuirk(text: string): QuirkName;
declare function parseSize(size: string | number): number;
declare const plugin: (name: string, setup: Plugin_2['setup']) => Plugin_2;
declare function printable(text: string): string;
declare const quote: (text: string) => string;
declare function readWhole<Value>(codec: Codec<Value>, reader: Reader): Value;
declare function recordLine(record: DecodedRecord | EventRecord): string;
declare const remainingBytes: Codec<Uint8Array>;
declare const responseCodes: CodeTable;
declare function selector(code: number | undefined, settings: ReadonlyMap<string, string>): Selector;
declare const shortDeletions: Codec<readonly ValuesOf<{
    owner: Codec<number>;
    code: Codec<number>;
}>[]>;
declare const sizeOf: (data: Data) => number | undefined;
declare function splitSetting(word: string): [
    key: string,
    value: string | undefined
];
declare function splitWords(line: string): string[];
declare function startBus(): Promise<Bus>;
declare const startDevice: (options?: DeviceOptions) => Promise<Device>;
declare const string: Codec<string>;
declare function suggestion(word: string, choices: Iterable<string>): string;
declare const toStream: (data: Data) => ByteStream;
declare const uint128: Codec<bigint>;
declare const uint16: Codec<number>;
declare const uint32: Codec<number>;
declare const uint64: Codec<bigint>;
declare const uint8: Codec<number>;
declare function valueCodec(type: number): codec.Codec<PropertyValue>;
declare function whyNotAName(name: string): string | undefined;
export {};
