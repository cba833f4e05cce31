import { z } from "zod";
import { flagSetting, lineSetting, numberSetting } from "../platform/settings/setting.js";
import { emailAddress } from "../platform/validation.js";

export const siteAllowsComments = flagSetting("comments.enabled", "comments", true);
export const siteAllowsTrackbacks = flagSetting("comments.trackbacks", "comments", true);
export const verifyTrackbacks = flagSetting("comments.verifyTrackbacks", "comments", false);
export const siteModerates = flagSetting("comments.moderateAll", "comments", false);
export const autoformat = flagSetting("comments.autoformat", "comments", true);
export const escapeCommentHtml = flagSetting("comments.escapeHtml", "comments", false);
export const siteMailsComments = flagSetting("comments.email", "comments", true);

export const siteSettings = [
  siteAllowsComments,
  siteAllowsTrackbacks,
  verifyTrackbacks,
  siteModerates,
  autoformat,
  escapeCommentHtml,
  siteMailsComments,
];

export const weblogAllowsComments = flagSetting("commentsEnabled", "comments", true);
export const weblogModerates = flagSetting("moderateComments", "comments", false);
export const weblogMailsComments = flagSetting("emailComments", "comments", true);
export const replyAddress = lineSetting(
  "commentReplyAddress",
  "comments",
  "",
  z.literal("").or(emailAddress),
);
export const sendMentions = flagSetting("sendMentions", "comments", true);
export const defaultAllowComments = flagSetting("defaultAllowComments", "commentDefaults", true);
export const defaultCommentDays = numberSetting("defaultCommentDays", "commentDefaults", 0, [0, 3650]);

export const weblogSettings = [
  weblogAllowsComments,
  weblogModerates,
  weblogMailsComments,
  replyAddress,
  sendMentions,
  defaultAllowComments,
  defaultCommentDays,
];
