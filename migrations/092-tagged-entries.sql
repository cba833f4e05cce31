-- A tag cloud is counted again after each post, and need not read the entries that have no tags.
create index entries_tagged on entries (weblog_id) where tags <> '{}';
