-- The words of published entries. Most entries are one passage; a long one is several, because a tsvector
-- holds at most 1 MB, 16,383 positions and 256 places of one word.
create table search_passages (
  entry_id integer not null references entries on delete cascade,
  number integer not null,
  -- Whether this passage is the entry's only one.
  whole boolean not null,
  weblog_id integer not null,
  published_at timestamptz(3) not null,
  words tsvector not null,
  -- Plain text, for snippets.
  text text not null,
  primary key (entry_id, number)
) with (toast_tuple_target = 8160);
-- Searches read `words` from many rows, so it stays in the row and uncompressed where it can.
alter table search_passages alter words set storage main;
-- No plan depends on how common a word is, and counting them would make `analyze` slow.
alter table search_passages alter words set statistics 0, alter text set statistics 0;

-- Each search reads the whole pending list, and the save that fills it has to empty it, so it is kept short.
create index search_whole_by_word on search_passages using gin (words) with (gin_pending_list_limit = 512) where whole;
create index search_split_by_word on search_passages using gin (words) with (gin_pending_list_limit = 512) where not whole;
create index search_whole_by_time on search_passages (published_at, entry_id) where whole;
create index search_whole_by_weblog on search_passages (weblog_id, published_at, entry_id) where whole;
