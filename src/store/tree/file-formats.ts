import { Format } from '../../protocol/codes.ts';

/** An extension with several formats takes the first that the device advertises. */
const EXTENSIONS: readonly (readonly [format: number, extensions: string])[] = [
  [Format.Executable, 'exe'],
  [Format.Text, 'txt log md csv ini'],
  [Format.HTML, 'htm html'],
  [Format.DPOF, 'mrk'],
  [Format.AIFF, 'aif aiff aifc'],
  [Format.WAV, 'wav'],
  [Format.MP3, 'mp3'],
  [Format.AVI, 'avi'],
  [Format.MPEG, 'mpg mpeg'],
  [Format.ASF, 'asf'],
  [Format.ExifJpeg, 'jpg jpeg jpe'],
  [Format.JFIF, 'jpg jpeg jpe jfif'],
  [Format.FlashPix, 'fpx'],
  [Format.BMP, 'bmp'],
  [Format.CIFF, 'crw'],
  [Format.GIF, 'gif'],
  [Format.CD, 'pcd'],
  [Format.PICT, 'pct pict'],
  [Format.PNG, 'png'],
  [Format.TIFF, 'tif tiff'],
  [Format.JP2, 'jp2'],
  [Format.JPX, 'jpx'],
  [Format.DNG, 'dng'],
  [Format.HEIF, 'heic heif hif'],
  [Format.WBMP, 'wbmp'],
  [Format.JPEGXR, 'jxr hdp wdp'],
  [Format.UndefinedImage, 'webp avif'],
  [Format.WMA, 'wma'],
  [Format.OGG, 'ogg oga opus spx'],
  [Format.AAC, 'aac'],
  [Format.Audible, 'aa aax'],
  [Format.FLAC, 'flac'],
  [Format.QCELP, 'qcp'],
  [Format.AMR, 'amr'],
  [Format.M4A, 'm4a m4b m4r'],
  [Format.WMV, 'wmv'],
  [Format.MP4Container, 'mp4 m4v m4a m4b m4r'],
  [Format.MP2, 'mp2'],
  [Format.ThreeGPContainer, '3gp 3gpp'],
  [Format.ThreeG2, '3g2'],
  [Format.AVCHD, 'mts m2ts'],
  [Format.UndefinedVideo, 'mkv mov webm'],
  [Format.AbstractAudioAlbum, 'alb'],
  [Format.AbstractAudioVideoPlaylist, 'pla zpl'],
  [Format.WPLPlaylist, 'wpl'],
  [Format.M3UPlaylist, 'm3u m3u8'],
  [Format.MPLPlaylist, 'mpl'],
  [Format.ASXPlaylist, 'asx'],
  [Format.PLSPlaylist, 'pls'],
  [Format.XMLDocument, 'xml'],
  [Format.MicrosoftWordDocument, 'doc docx'],
  [Format.MHTDocument, 'mht'],
  [Format.MicrosoftExcelSpreadsheet, 'xls xlsx'],
  [Format.MicrosoftPowerPointPresentation, 'ppt pptx'],
  [Format.VCalendar1, 'vcs'],
  [Format.ICalendar, 'ics'],
  [Format.VCard3, 'vcf'],
  [Format.VCard2, 'vcf'],
];

export type FormatOfName = (name: string) => number;

/** A device reports only formats that it advertises. The user's own mapping holds in any case. */
export function formatsByName(advertised: readonly number[], mapping: ReadonlyMap<string, number>): FormatOfName {
  const formats = new Map(mapping);
  for (const [format, extensions] of EXTENSIONS) {
    if (!advertised.includes(format)) continue;
    for (const extension of extensions.split(' ')) if (!formats.has(extension)) formats.set(extension, format);
  }
  return (name) => {
    const dot = name.lastIndexOf('.');
    return (dot < 0 ? undefined : formats.get(name.slice(dot + 1).toLowerCase())) ?? Format.Undefined;
  };
}
