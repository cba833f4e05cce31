handle: light
title: Low Light
description: Landscapes at the ends of the day, drawn by a program
theme: gallery
entries:
  - title: The light comes on
    category: Coast
    tags: [dusk, sea]
    text: |
      ![A striped lighthouse against an orange sky](scene:lighthouse-dusk)

      Ten minutes after sunset the lamp and the sky are equally bright. It does not last.
  - title: Six ridges
    category: Hills
    tags: [dawn]
    text: |
      ![Blue ridges at sunrise](scene:hills-dawn)

      Each is paler than the one before it, by exactly one valley's worth of air.
  - title: Cloud in the pines
    category: Woods
    tags: [mist]
    text: |
      ![Pine trees in mist](scene:forest-mist)

      The wood was letting go of last night's rain, one row of trees at a time.
  - title: Moon road
    category: Coast
    tags: [night, sea]
    text: |
      ![Moonlight on the sea, with two boats](scene:sea-night)

      It always leads straight to whoever is looking.
  - title: Late harvest
    category: Hills
    tags: [autumn]
    text: |
      ![Golden hills under a low sun](scene:hills-autumn)

      Dust from the threshing hung over the valley all afternoon and turned everything to brass.
  - title: Two sails
    category: Coast
    tags: [dawn, sea]
    text: |
      ![Two sailing boats at dawn](scene:sea-dawn)

      No wind to speak of. They were still there after breakfast.
  - title: Quayside
    category: Coast
    tags: [dusk]
    text: |
      ![Gabled houses with lit windows](scene:town-dusk)

      The hour when lamps are lit and curtains are not yet drawn.
  - title: Tree line
    category: Woods
    tags: [autumn]
    text: |
      ![Pines in amber light](scene:forest-autumn)

      The last trees before the pass, and the last shelter from the wind.
  - title: Bulb fields
    category: Hills
    tags: [dawn]
    text: |
      ![Tulips at sunrise](scene:tulips-dawn)

      Still shut, like everything else at that hour.
