handle: journeys
title: The Branch Line
description: Slow journeys to places that are not on the way to anywhere
theme: gazette
entries:
  - title: The last ferry of the evening waits for everyone
    category: Crossings
    tags: [ferries, islands, evening]
    text: |
      The timetable says a quarter past eight, but the timetable has never met the skipper. He stands at the ramp, counts heads, and knows that the baker is missing. So we wait, and the harbour turns from copper to plum, and nobody looks at a watch.

      It is four miles to the island. A bridge was promised once, and the drawings still hang in the waiting room, where they have faded to the colour of weak tea. The islanders speak of it as of an illness they were lucky to escape.

      ![Two sailing boats on a calm sea at dusk](scene:sea-dusk "The sound, twenty minutes after we should have left.")

      ## What a crossing is for

      A bridge would take five minutes, and in five minutes nothing can be settled. The ferry takes forty. That is long enough to sell a lamb, to finish a quarrel or to do most of one's homework, and all three were going on around me.

      > An island with a bridge is only a place at the end of a road.

      The baker came at half past, running, with a tray. There was a bun for each of us, which I understand to be the usual fine.
    comments:
      - text: I missed my train reading this, which seems in the spirit of the thing.
        reply: There will be another. There nearly always is.
  - title: A town that goes to bed at nine
    category: Towns
    tags: [evening, harbours]
    text: |
      The windows go out from the top of the hill downward, as if someone were pulling a blind. By ten only the harbour office is lit, and that is for the cat.

      ![Gabled houses by the water at night](scene:town-night)
  - title: Six hills before lunch
    category: On foot
    tags: [walking, maps]
    text: |
      The map showed one ridge. The ground had five more folded up behind it, each a little bluer than the last and each pretending to be the top.

      ![Ridges fading into an autumn sky](scene:hills-autumn)
  - title: In praise of the request stop
    category: Rails
    tags: [trains]
    text: |
      You put out your arm and ninety tons of train comes to a halt for you alone. It is the nearest most of us will get to working a miracle, and it is included in the fare.
  - title: How to pack for a place with four seasons an hour
    category: On foot
    tags: [walking, weather]
    text: |
      Take one of everything and wear it all. By noon you will be carrying it, by one you will be wearing it again, and by evening it will be drying over somebody's stove.
  - title: The forest halt
    category: Rails
    tags: [trains, forests]
    text: |
      One platform, one bench and eleven thousand pines. The sawmill it was built for has gone, but the train still stops, out of what I can only call good manners.

      ![Pine trees in mist](scene:forest-mist)
  - title: A night at the light
    category: Crossings
    tags: [islands, evening]
    text: |
      The keeper's cottage is let by the week. Every twelve seconds the beam crosses the bedroom ceiling, and after an hour you cannot think how you ever slept without it.

      ![A lighthouse at dusk](scene:lighthouse-dusk)
  - title: Market day, by the early bus
    category: Towns
    tags: [markets, harbours]
    text: |
      The driver takes parcels, messages and, on Thursdays, a crate of hens. Passengers are fitted in around them, and are expected to know their place.

      ![Houses by the water at dawn](scene:town-dawn)
  - title: The long way round the lake
    category: On foot
    tags: [walking, maps]
    text: |
      There is a boat, and it takes ten minutes. The path takes all day and passes a waterfall, two chapels and a woman who sells cheese from a window.

      ![Boats on a lake at noon](scene:sea-noon)
