type Channels = number[];

const AA_CONTRAST = 4.5;

// No stock theme puts its accent on anything darker by day, or lighter by night.
const DARKEST_LIGHT_GROUND = "#dfdccb";
const LIGHTEST_DARK_GROUND = "#303030";

const channelsOf = (colour: string): Channels =>
  [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

const colourOf = (channels: Channels): string =>
  `#${channels.map((each) => Math.round(each).toString(16).padStart(2, "0")).join("")}`;

function luminance(colour: string): number {
  const [red = 0, green = 0, blue = 0] = channelsOf(colour)
    .map((each) => each / 255)
    .map((each) => (each <= 0.04045 ? each / 12.92 : ((each + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** Mixes a `#rrggbb` colour with the least black (0) or white (255) that makes it `readable`. */
function mixUntil(colour: string, end: 0 | 255, readable: (luminance: number) => boolean): string {
  const channels = channelsOf(colour);
  let mixed = colour;
  for (let share = 0.02; !readable(luminance(mixed)); share += 0.02) {
    mixed = colourOf(channels.map((each) => each + (end - each) * share));
  }
  return mixed;
}

const brightestByDay = (luminance(DARKEST_LIGHT_GROUND) + 0.05) / AA_CONTRAST - 0.05;
const dimmestByNight = (luminance(LIGHTEST_DARK_GROUND) + 0.05) * AA_CONTRAST - 0.05;

/** The shades nearest to a `#rrggbb` colour that have WCAG AA contrast in light and in dark. */
export const readableAccents = (colour: string): { light: string; dark: string } => ({
  light: mixUntil(colour, 0, (value) => value <= brightestByDay),
  dark: mixUntil(colour, 255, (value) => value >= dimmestByNight),
});
