declare module "heic-decode" {
  interface Image {
    width: number;
    height: number;
    /** Upright, with four bytes for each pixel. */
    decode(): Promise<{ data: Uint8ClampedArray }>;
  }
  const decoder: { all(input: { buffer: Uint8Array }): Promise<Image[]> };
  export default decoder;
}
