/**
 * gphoto2's summary is in the user's language. Codes and the order of lines carry most of it; these are the few words
 * that have to be known, in English, German, French, Spanish, Italian, Russian, Swedish, Dutch and Polish.
 */
import { Operation } from '../../../protocol/codes.ts';
import { AccessCapability, FilesystemType, StorageType } from '../../../protocol/constants.ts';

const label = (words: string): RegExp => new RegExp(`^[ \\t]*(?:${words}) ?: ?(.*)$`, 'imu');

export const LABELS = {
  manufacturer: label('Manufacturer|Hersteller|Fabri[ck]ante?|Produttore|Производитель|Tillverkare|Producent'),
  model: label('Model|Modell|Modèle|Modell?o|Модель'),
  deviceVersion: label('(?:device )?Versi(?:on|ón|one|e)|Gerätever\\S+|Версия|Wersja'),
  serialNumber: label(
    'Serial Number|Serien?nummer|Numéro de série|Número (?:serial|de serie)|Numero di serie|Серийный номер|Numer seryjny',
  ),
  extensionDescription: label(
    'Vendor Extension Description|Beschreibung der Vendor Extension|Description du fabricant|Descripción de Extensión.{0,20}?|Beskrivning av tillverkarutökning|Opis rozszerzenia producenta',
  ),
  captureFormats: label(
    "Capture Formats|Aufnahmeformate|Formats d'acquisition|Formatos de Captura|Formati di cattura|Tagningsformat|Opname-indelingen|Formaty zdjęć",
  ),
  displayFormats: label(
    "Display Formats|Anzeigeformate|Formats d'affichage|Formatos de Pantalla|Formati di visualizzazione|Visningsformat|Weergave-indelingen|Formaty wyświetlania",
  ),
  storages: label(
    'Storage Devices Summary|Informationen über Speichermedium|Résumé d.{1,20} stockage|Resumen.{1,20} almacenamiento|Sammanfattning om lagringsenheter',
  ),
} as const;

export const NONE = /^(None|Keine|Aucune?|Ninguno|Nessuno|Нет|Ingen|Geen|Brak)$/;

export const READ_ONLY = /only|nur |schreibgesch|seul|s[oó]lo|только|skyddad|skyddat|alleen|tylko/i;

/** The first pattern that matches decides. */
export type Meanings = readonly (readonly [pattern: RegExp, value: number])[];

const REMOVABLE = 'remov|entfernbar|amovible|retirable|extraíble|rimovibile|flyttbar|verwijderbar|wyciągaln';
const UNDEFINED = /undefin|indéfini|indefinid|non definit|odefinierad|ongedefinieerd|nieokreślon/i;

export const STORAGE_TYPES: Meanings = [
  [UNDEFINED, StorageType.Undefined],
  [new RegExp(`^(?=.*ROM).*(?:${REMOVABLE})`, 'i'), StorageType.RemovableROM],
  [/ROM/, StorageType.FixedROM],
  [new RegExp(`${REMOVABLE}|\\(.+\\)`, 'i'), StorageType.RemovableRAM],
  [/RAM|Speicher/, StorageType.FixedRAM],
];

export const FILESYSTEMS: Meanings = [
  [UNDEFINED, FilesystemType.Undefined],
  [/DCIM/, FilesystemType.DCF],
  [/hi[eéë]rar|jerar|gerar/i, FilesystemType.GenericHierarchical],
  [/fla[tc]|pla[tn]|piatto|vlak|płaski/i, FilesystemType.GenericFlat],
];

export const ACCESS: Meanings = [
  [/delet|lösch|suppr|borra|elimin|удал|borttag|verwijder|usuwan/i, AccessCapability.ReadOnlyWithDeletion],
  [READ_ONLY, AccessCapability.ReadOnly],
  [/writ|schreib|écri|escri|scritt|запись|skriv|schrijv|zapis/i, AccessCapability.ReadWrite],
];

/** "Device Capabilities" denies each of these with a word that means "no". */
export const ABILITIES: readonly (readonly [operations: readonly number[], pattern: RegExp])[] = [
  [
    [Operation.DeleteObject],
    /File Deletion|Löschen von Dateien|fichier supprimé|Borrado del? fichero|eliminazione file/i,
  ],
  [
    [Operation.SendObjectInfo, Operation.SendObject],
    /File Upload|Hochladen von Dateien|fichier envoyé|Carga de fichero|caricamento (?:del )?file$/i,
  ],
  [[Operation.InitiateCapture], /Image Capture|Bild Aufnahme|Aufnahme von Bildern|d'image|captura de imagen/i],
  [
    [Operation.TerminateOpenCapture, Operation.InitiateOpenCapture],
    /Open Capture|Offene Aufnahme|vue ouverte|capture possible|abrir captura/i,
  ],
];

export const DENIAL = /^(no|keine?|pas|sin|ningún|nessuna?) /i;
