import { extensionOf } from "./file-names.js";

export const UNKNOWN_TYPE = "application/octet-stream";

const OFFICE = "application/vnd.openxmlformats-officedocument";
const OPEN_DOCUMENT = "application/vnd.oasis.opendocument";

// No page or script type is here, so an upload is never served as one.
const types = new Map(
  Object.entries({
    jpg: "image/jpeg",
    jpeg: "image/jpeg",
    jfif: "image/jpeg",
    jpe: "image/jpeg",
    png: "image/png",
    apng: "image/png",
    gif: "image/gif",
    webp: "image/webp",
    avif: "image/avif",
    tif: "image/tiff",
    tiff: "image/tiff",
    // A photo of these kinds is stored as a JPEG.
    heic: UNKNOWN_TYPE,
    heif: UNKNOWN_TYPE,
    svg: "image/svg+xml",
    bmp: "image/bmp",
    ico: "image/x-icon",
    mp3: "audio/mpeg",
    m4a: "audio/x-m4a",
    m4b: "audio/x-m4b",
    aac: "audio/aac",
    ogg: "audio/ogg",
    oga: "audio/ogg",
    opus: "audio/ogg",
    flac: "audio/flac",
    wav: "audio/wav",
    aif: "audio/aiff",
    aiff: "audio/aiff",
    weba: "audio/webm",
    mid: "audio/midi",
    midi: "audio/midi",
    mp4: "video/mp4",
    m4v: "video/x-m4v",
    mov: "video/quicktime",
    webm: "video/webm",
    ogv: "video/ogg",
    mkv: "video/x-matroska",
    "3gp": "video/3gpp",
    vtt: "text/vtt",
    srt: "application/x-subrip",
    gpx: "application/gpx+xml",
    kml: "application/vnd.google-earth.kml+xml",
    kmz: "application/vnd.google-earth.kmz",
    geojson: "application/geo+json",
    ics: "text/calendar",
    vcf: "text/vcard",
    pdf: "application/pdf",
    epub: "application/epub+zip",
    txt: "text/plain",
    md: "text/plain",
    csv: "text/csv",
    tsv: "text/tab-separated-values",
    rtf: "application/rtf",
    doc: "application/msword",
    xls: "application/vnd.ms-excel",
    ppt: "application/vnd.ms-powerpoint",
    docx: `${OFFICE}.wordprocessingml.document`,
    xlsx: `${OFFICE}.spreadsheetml.sheet`,
    pptx: `${OFFICE}.presentationml.presentation`,
    odt: `${OPEN_DOCUMENT}.text`,
    ods: `${OPEN_DOCUMENT}.spreadsheet`,
    odp: `${OPEN_DOCUMENT}.presentation`,
    odg: `${OPEN_DOCUMENT}.graphics`,
    zip: "application/zip",
    css: "text/css",
    ttf: "font/ttf",
    otf: "font/otf",
    woff: "font/woff",
    woff2: "font/woff2",
  }),
);

export const knownExtensions = [...types.keys()];

/** By its extension. What the sender says of a file counts for nothing. */
export const typeOfName = (name: string): string => types.get(extensionOf(name)) ?? UNKNOWN_TYPE;

/** Whether a browser may show it when it is opened by itself. An SVG would be a page there, so it is saved. */
export const opensInBrowser = (type: string): boolean =>
  /^(image\/(?!svg)|audio\/|video\/|text\/plain$|application\/pdf$)/.test(type);
