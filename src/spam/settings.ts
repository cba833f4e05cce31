import type { z } from "zod";
import { message } from "../platform/errors.js";
import { numberSetting, textSetting } from "../platform/settings/setting.js";
import { KB, longText, MB } from "../platform/validation.js";
import { blacklistOf } from "./blacklist.js";

const blacklistText = (maxBytes: number, mostComplex: number): z.ZodType<string> =>
  longText(maxBytes).superRefine((list, context) => {
    if (Buffer.byteLength(list) > maxBytes) return;
    const { problem, complexity } = blacklistOf(list);
    const fault = problem ?? (complexity > mostComplex ? message("spam.tooComplex") : undefined);
    if (fault) context.addIssue({ code: "custom", message: fault.key, params: fault.values });
  });

export const siteBlacklist = textSetting("spam.blacklist", "spam", "", blacklistText(4 * MB, 200_000));
export const mostLinks = numberSetting("spam.mostLinks", "spam", 5, [0, 1000]);
export const commentRate = numberSetting("spam.commentRate", "spam", 10, [1, 100_000]);

export const weblogBlacklist = textSetting("blacklist", "spam", "", blacklistText(64 * KB, 5000));
