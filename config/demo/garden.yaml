handle: garden
title: The Walled Garden
description: Notes from a small plot by the sea
theme: basic
bookmarks:
  - { name: Kew Gardens, url: "https://www.kew.org/" }
  - { name: Plants of the World, url: "https://powo.science.kew.org/" }
  - { name: iNaturalist, url: "https://www.inaturalist.org/" }
entries:
  - title: First tulips by the south wall
    category: Flowers
    tags: [tulips, spring, walls]
    text: |
      They came up three weeks before I had any right to expect them. The bricks hold the day's warmth, and the bulbs nearest the wall believe it.

      ![Red, yellow and pink tulips in front of green hills](scene:tulips-spring)

      I planted them in the rain, in no order, from a bag that had lost its labels. Every scheme I have drawn on squared paper has looked worse.[^paper]

      ## What came up

      | Bed | Planted | In flower | Lost to mice |
      | --- | ---: | ---: | ---: |
      | South wall | 60 | 54 | 6 |
      | By the gate | 40 | 22 | 11 |
      | Under the pear | 25 | 3 | 19 |

      > Plant twice as deep as you think you should, and twice as many as you can afford.

      That was pencilled on the shed door when we came, and I have yet to find it wrong.

      [^paper]: The squared paper is now in the compost, where it does some good.
    comments:
      - text: Do you lift them in summer, or leave them in? Mine never come back a second year.
        reply: I leave them. The wall keeps that bed dry in August, which seems to be all they want.
      - text: Nineteen under the pear! Those mice will be telling their grandchildren.
  - title: A compost heap is a slow fire
    category: Soil
    tags: [compost, autumn]
    text: |
      On a cold morning the heap steams like a horse. Push a hand in to the wrist and it is too hot to stay. Nothing else in the garden works so hard with so little thanks.

      Mine has three rules:

      1. One barrow of **green** to two of **brown**.
      2. As damp as a wrung-out cloth.
      3. Turn it whenever you are cross about something.

      By the third rule it is turned about once a week.
  - title: Beans that stand up to a salt wind, and the several kinds that lay down at once
    category: Kitchen
    tags: [beans, wind, summer]
    text: |
      ![Green hills under a high sun](scene:hills-spring)

      The wind arrives from the west with the sea still on it. Runner beans take this personally. Broad beans, which are short and have no pride, hardly notice.

      The answer was to stop building taller frames and to sow a row of sunflowers first, as a hedge that can be eaten by finches afterwards.
    comments:
      - text: Try a strip of old fishing net on the windward side. It slows the wind without stopping it.
  - title: 雨の日の庭
    category: Flowers
    tags: [rain, 日本語]
    text: |
      <p lang="ja">朝から静かな雨が降っています。水やりの必要がないので、縁側でお茶を飲みながら庭を眺めました。苔の緑は、晴れの日よりもずっと深く見えます。</p>
  - title: شجرة الليمون
    category: Kitchen
    tags: [lemons]
    rightToLeft: true
    text: |
      <p lang="ar">أزهرت شجرة الليمون هذا الصباح للمرة الأولى. زرعتها قبل ثلاث سنوات قرب الجدار الجنوبي، واليوم تملأ رائحتها الحديقة كلها.</p>
  - title: The case for doing nothing until March
    category: Soil
    tags: [winter, compost, walls]
    text: |
      Dead stems hold the frost beautifully, and half of next year's ladybirds are asleep inside them. I used to call it neglect. Now I call it habitat, and go back indoors.
  - title: About
    kind: page
    text: |
      This is a sample weblog, made by `platen demo`. Its garden is imaginary and its pictures are drawn by a program.

      Log in and open **Preferences → Theme** to see these entries in any of the other themes.
