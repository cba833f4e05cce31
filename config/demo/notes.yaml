handle: notes
title: Working Notes
description: Things I have had to look up twice
theme: manual
bookmarks:
  - { name: PostgreSQL manual, url: "https://www.postgresql.org/docs/" }
  - { name: MDN Web Docs, url: "https://developer.mozilla.org/" }
entries:
  - title: Page by position, not by offset
    category: Databases
    tags: [postgres, sql, speed]
    text: |
      With `OFFSET`, the database reads every row that it skips. Remember where the last page ended, and ask for what comes after:

      ```sql
      select id, title from posts
      where (published_at, id) < ($1, $2)
      order by published_at desc, id desc
      limit 20;
      ```

      ## Why the id is there

      Two posts can share a moment. The id breaks the tie, so none is shown twice or missed.

      ## Rows read for one page

      | Page | By offset | By position |
      | ---: | ---: | ---: |
      | 1 | 20 | 20 |
      | 50 | 1,000 | 20 |
      | 5,000 | 100,000 | 20 |

      > **Note.** This needs an index on `(published_at, id)`, and gives up jumping straight to page 50.
    comments:
      - text: It also stops rows from shifting between pages when someone posts while you read.
  - title: Wait until the typing stops
    category: JavaScript
    tags: [events, speed]
    text: |
      A search box need not ask the server after every key. Start a timer, and start it again whenever another key arrives.

      ```js
      function debounce(action, delay = 250) {
        let timer;
        return (...values) => {
          clearTimeout(timer); // forget the call before this one
          timer = setTimeout(() => action(...values), delay);
        };
      }
      ```
  - title: One stylesheet for both directions of text
    category: CSS
    tags: [layout, languages]
    text: |
      Say _start_ and _end_ where you would have said _left_ and _right_, and the page mirrors itself for Arabic or Hebrew.

      ```css
      blockquote {
        padding-inline-start: 1em;
        border-inline-start: 3px solid;
      }
      ```
  - title: Let Git find the commit that broke it
    category: Tools
    tags: [git, testing]
    text: |
      Give `git bisect` a good commit, a bad one and a command. A thousand commits take about ten runs.

      ```bash
      git bisect start HEAD v1.4.0
      git bisect run npm test
      git bisect reset
      ```
  - title: A day is not always 24 hours long
    category: Databases
    tags: [postgres, time]
    text: |
      Where clocks change, one day a year has 23 hours and another has 25. Store instants, and cut them into days only when you know whose days they are.

      ```sql
      select date_trunc('day', now(), 'Europe/Lisbon');
      ```
