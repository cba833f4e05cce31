-- `analyze` holds 300 whole rows in memory for each unit of the highest target. These rows are up to 8 KB, so the
-- default of 100 would take 240 MB, and searches name their indexes whatever the statistics say.
alter table search_passages
  alter entry_id set statistics 5,
  alter number set statistics 5,
  alter whole set statistics 5,
  alter weblog_id set statistics 5,
  alter published_at set statistics 5;
