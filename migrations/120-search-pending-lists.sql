-- A limit on the index would override the one that each writer chooses: short for a save, long for an import.
alter index search_whole_by_word reset (gin_pending_list_limit);
alter index search_split_by_word reset (gin_pending_list_limit);
