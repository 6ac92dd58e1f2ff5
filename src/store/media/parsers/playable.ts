/** The tags and stream properties of sound and video. */
import { type IAudioMetadata, parseFromTokenizer, selectCover } from 'music-metadata';
import { ObjectProperty } from '../../../protocol/codes.ts';
import type { Media } from '../jobs.ts';
import { type Movie, readMovie } from './movie.ts';
import { dateOf, mediaOf, type Parser, scaled } from './parser.ts';
import { SourceTokenizer } from './tokenizer.ts';

function describe(movie: Movie, metadata: IAudioMetadata | undefined): Media {
  const { common, format } = metadata ?? {};
  const video = format?.trackInfo.find((track) => track.video)?.video;
  return mediaOf(
    [
      [ObjectProperty.Name, common?.title],
      [ObjectProperty.Artist, common?.artist],
      [ObjectProperty.AlbumName, common?.album],
      [ObjectProperty.AlbumArtist, common?.albumartist],
      [ObjectProperty.Composer, common?.composer?.[0]],
      [ObjectProperty.Genre, common?.genre?.[0]],
      [ObjectProperty.Track, scaled(common?.track.no)],
      [ObjectProperty.OriginalReleaseDate, dateOf(common?.originaldate ?? common?.date ?? common?.year)],
      [ObjectProperty.Description, common?.comment?.[0]?.text],
      [ObjectProperty.Lyrics, common?.lyrics?.[0]?.text],
      [ObjectProperty.CopyrightInformation, common?.copyright],
      [ObjectProperty.Rating, scaled(common?.rating?.[0]?.rating, 100)],
      [ObjectProperty.Duration, scaled(movie.seconds ?? format?.duration, 1000)],
      [ObjectProperty.SampleRate, scaled(format?.sampleRate)],
      [ObjectProperty.NumberOfChannels, scaled(format?.numberOfChannels)],
      [ObjectProperty.AudioBitDepth, scaled(format?.bitsPerSample)],
      [ObjectProperty.AudioBitRate, scaled(format?.bitrate)],
      [ObjectProperty.Width, scaled(movie.width ?? video?.pixelWidth)],
      [ObjectProperty.Height, scaled(movie.height ?? video?.pixelHeight)],
    ],
    selectCover(common?.picture)?.data,
  );
}

export const parsePlayable: Parser = async (source, { name = '', wantsSample }, onProgress) => {
  const parse = (duration: boolean) =>
    parseFromTokenizer(new SourceTokenizer(source, name), { duration }).catch(() => undefined);
  const movie = readMovie(source);
  const headers = await parse(false);
  const known = describe(movie, headers);
  if (!headers || wantsSample || known.properties.has(ObjectProperty.Duration)) return known;
  // Ogg, AAC and some MP3 files state no duration. Finding it means reading to the end, which a limit may cut short.
  onProgress(known);
  return describe(movie, (await parse(true)) ?? headers);
};
