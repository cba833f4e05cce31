handle: radio
title: Small Hours
description: A few bells for people who are still awake
theme: airwave
entries:
  - title: "Episode 3: Five notes and no wrong ones"
    category: Episodes
    tags: [scales, bells]
    tune: CDEGAGEDCEGAEDC
    text: |
      Leave out two notes of the scale and whatever remains sounds well together. It is how wind chimes get away with having no composer.

      ![Ridges at dusk](scene:hills-dusk)

      ## In this episode

      - The five notes, going up
      - The same five, thinking better of it
    comments:
      - text: Twelve seconds is the right length for a podcast. Others should take note.
  - title: "Episode 2: A bell for the fog"
    category: Episodes
    tags: [bells, sea]
    tune: GCGCGCEC
    text: |
      Two notes, far apart, again and again. A signal has no need to be beautiful, which may be why it so often is.

      ![A lighthouse at night](scene:lighthouse-night)
  - title: "Episode 1: Ringing the changes"
    category: Episodes
    tags: [bells, patterns]
    tune: GEDCEGCDECGDCEDG
    text: |
      Four bells can be rung in twenty-four orders. Here are the first four, with each bell moving at most one place at a time.

      ![A town at dawn](scene:town-autumn)
  - title: How these sounds are made
    category: Notes
    tags: [bells]
    text: |
      Each bell is two sine waves that fade at different speeds. The file is attached to its entry as an enclosure, so a podcast app that follows this weblog's feed will fetch it.
