import { expect, test } from "vitest";
import { MediaIndex } from "../../src/transfer/import/media-index.js";

const paths = [
  "site/posts/sea/images/cover.jpg",
  "site/posts/sun/images/cover.jpg",
  "uploads/2019/01/Tulip.png",
  "uploads/2020/01/rose.png",
  "uploads/2021/01/rose.png",
  "loose/my cat.gif",
];

test.for([
  ["/posts/sun/images/cover.jpg", paths[1]],
  ["/elsewhere/cover.jpg", undefined],
  ["cover.jpg", paths[0]],
  ["/wp-content/uploads/2021/01/rose-300x200.png", paths[4]],
  ["/wp-content/uploads/2022/01/rose.png", undefined],
  ["/wp-content/uploads/2020/01/tulip.png", undefined],
  ["/pictures/tulip.png", paths[2]],
  ["/s1600/my+cat.gif", paths[5]],
  ["/", undefined],
])("the archive's file for %s", ([link, path]) => {
  expect(new MediaIndex(paths.map((each) => ({ path: each }))).find(link)?.path).toBe(path);
});
