-- Whether a text is read by the Markdown rules of the first release, under which it was written.
-- False once an entry has been edited since, and null for one that never had such a text.
alter table entries add column classic_markdown boolean default true;
alter table entries alter column classic_markdown drop default;

alter table entry_revisions add column classic_markdown boolean default true;
alter table entry_revisions alter column classic_markdown drop default;
