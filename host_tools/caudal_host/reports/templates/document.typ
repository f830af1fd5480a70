// A function for each kind of block in outline.py. Nothing here decides what is said.
#let doc = json("outline.json")
#let (ink, accent, muted) = (rgb("#1b2430"), rgb("#17456e"), rgb("#5a6572"))
#let (rule, wash) = (rgb("#c9d0d8"), rgb("#eef2f6"))
#let tones = (pass: rgb("#17613a"), caution: rgb("#9a6400"), fail: rgb("#a3231b"), neutral: muted)
#let (text-width, text-height) = (174mm, 261mm)

#set document(title: doc.running, author: doc.issuer, keywords: (doc.identity, doc.checksum).filter(it => it != ""))
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.5pt, fill: ink, lang: doc.language)
#set text(number-width: "tabular", ligatures: false, hyphenate: false)
#set par(leading: 0.5em, spacing: 2.6mm)
#set block(spacing: 3mm)
#let small(body) = text(8.5pt, muted, body)
#set page(
  "a4",
  margin: (x: 18mm, top: 16mm, bottom: 20mm),
  footer: context text(8pt, muted, grid(
    columns: (1fr, auto),
    gutter: 6mm,
    doc.running,
    [Caudal #doc.version · #doc.words.page #counter(page).display() #doc.words.page_of #counter(page).final().first()],
  )),
  foreground: if doc.stamp != "" {
    rotate(-30deg, text(80pt, tones.fail.transparentize(88%), weight: "bold", doc.stamp))
  },
)
#show heading: it => block(above: 6mm, below: 3mm, text(13pt, accent, it.body))

// A name that is wider than its column breaks anywhere, or it would run out of it.
#let long-name = regex("\\S{20,}|[\\p{Lu}\\d_]{13,}")
#let loose(words) = if long-name not in words { words } else {
  show long-name: it => box(it.text.clusters().map(box).join())
  words
}
// A unit such as L/min does not break at its stroke.
#let heading-words(words) = words.split(" ").map(it => if "/" in it { box(it) } else { loose(it) }).join(" ")
#let caption(words) = text(accent, weight: "bold", loose(words))
#let mark(it) = text(if it.tone == "neutral" { ink } else { tones.at(it.tone) }, weight: "bold", it.text)

// What is taller than a page has to break, or its end would be lost.
#let whole(body) = layout(room => block(
  width: 100%,
  breakable: measure(body, width: room.width).height > 0.7 * text-height,
  body,
))

#let notice(it) = {
  let lines = it.lines.map(loose).map(par).join()
  let tone = tones.at(it.tone)
  set par(spacing: 2mm)
  whole(if it.tone == "fail" {
    block(width: 100%, inset: 3.5mm, stroke: 2pt + tone, fill: rgb("#fbeceb"), {
      par(text(16pt, tone, weight: "bold", tracking: 0.08em, it.heading))
      text(10.5pt, lines)
    })
  } else {
    let fill = if it.tone == "caution" { rgb("#fdf8ec") } else { wash }
    block(width: 100%, inset: (x: 3mm, y: 2mm), stroke: (left: 3pt + tone), fill: fill, text(9pt, grid(
      columns: (25mm, 1fr), gutter: 3mm, text(tone, weight: "bold", it.heading), lines,
    )))
  })
}

#let facts(it) = layout(room => {
  set text(9pt)
  let widest = calc.max(..it.pairs.map(pair => measure(text(9pt, pair.first())).width))
  let longest = calc.max(..it.pairs.map(pair => measure(text(9pt, pair.last())).width))
  let label = calc.min(widest + 3mm, calc.max(0.42 * room.width, calc.min(room.width - longest - 1mm, 0.7 * room.width)))
  if it.heading != "" { block(below: 1.6mm, sticky: true, text(9.5pt, caption(it.heading))) }
  grid(
    columns: (label, 1fr),
    inset: (x, _) => (y: 1.05mm, right: if x == 0 { 2mm } else { 0mm }),
    stroke: (top: 0.4pt + rule),
    ..it.pairs.map(((name, value)) => (text(muted, loose(name)), loose(value))).flatten(),
  )
})

#let verdict(it) = {
  set par(spacing: 1.8mm)
  par(small(loose(it.label)))
  par(text(15pt, mark(it.outcome)))
  if it.headline != "" { par(strong(loose(it.headline))) }
  text(9pt, it.reasons.map(loose).map(par).join())
}

#let side-by-side(parts) = grid(
  columns: (1fr,) * parts.len(),
  column-gutter: if parts.first().kind == "facts" { 5mm } else { 3mm },
  ..parts.map(it => if it.kind == "facts" { facts(it) } else {
    let tone = tones.at(it.outcome.tone)
    grid.cell(inset: (x: 3.5mm, y: 2.5mm), stroke: (left: 3pt + tone, rest: 0.7pt + tone), verdict(it))
  }),
)

#let columns(it) = {
  let rows = if it.first_spans { (it.parts.slice(0, 1), it.parts.slice(1)) } else { it.parts.chunks(3) }
  for row in rows { whole(side-by-side(row)) }
}

// As a browser does: figures never wrap, and text and headings share the room that is left.
#let column-widths(it, size, padding) = {
  let width(words) = measure(text(size, weight: "bold", words)).width + 2 * padding + 0.2mm
  let (needs, wants) = ((), ())
  for (at, column) in it.columns.enumerate() {
    let from-end = it.columns.len() - at
    let values = it.rows.map(row => row.cells.at(at).text)
    values += it.totals.filter(row => row.len() > from-end).map(row => row.at(-from-end))
    let body = calc.max(..values.dedup().sorted(key: str.len).rev().chunks(4).first().map(width))
    if it.has_shares and from-end == 1 { body += 21mm }
    let word = calc.min(28mm, calc.max(..column.heading.split(" ").map(width)))
    needs.push(calc.max(word, if column.is_text { calc.min(body, 30mm) } else { body }))
    wants.push(calc.max(needs.last(), calc.min(body, 150mm), calc.min(width(column.heading), 32mm)))
  }
  if wants.sum() <= text-width { return (wants, 1) }
  if needs.sum() >= text-width { return (needs, text-width / needs.sum()) }
  let part = (text-width - needs.sum()) / (wants.sum() - needs.sum())
  (needs.zip(wants).map(((need, want)) => need + part * (want - need)), 1)
}

#let cell(it, is-text) = {
  if "share_pct" in it {
    box(width: 20mm, height: 0.6em, fill: wash, align(left, box(width: it.share_pct * 1%, height: 100%, fill: accent)))
    h(1fr)
  }
  if it.tone != none { mark(it) } else if is-text { loose(it.text) } else { it.text }
}

#let figures-table(it) = context {
  let (widths, scale) = column-widths(it, 9pt, 1.4mm)
  let count = widths.len()
  let top = int(it.caption != "")
  let line(thickness) = table.hline(stroke: thickness + ink)
  set text(9pt * scale)
  set table.cell(breakable: false)
  table(
    columns: widths.map(width => width / 1mm * 1fr),
    inset: (x: 1.4mm * scale, y: 1.05mm),
    align: (x, _) => if it.columns.at(x).is_text { left } else { right },
    stroke: (_, y) => if y > top + 1 { (top: 0.4pt + rgb("#e3e7ec")) },
    fill: (_, y) => if y == top { wash } else if y > top and y - top <= it.rows.len() {
      if it.rows.at(y - top - 1).is_flagged { rgb("#fdf3dc") }
    },
    // In the header, a long table's caption is repeated on each page.
    table.header(
      ..(table.cell(colspan: count, align: left, inset: (x: 0mm, bottom: 1.8mm), text(9.5pt, caption(it.caption))),) * top,
      line(0.7pt),
      ..it.columns.map(column => table.cell(align(bottom, text(0.95em, weight: "bold", heading-words(column.heading))))),
      line(0.4pt),
    ),
    ..for row in it.rows {
      if row.is_break { (line(0.4pt),) }
      row.cells.zip(it.columns).map(((each, column)) => cell(each, column.is_text))
    },
    ..for (at, total) in it.totals.enumerate() {
      let shown = if at + 1 == it.totals.len() { strong } else { text }
      if at == 0 { (line(0.4pt),) }
      (table.cell(colspan: count - total.len() + 1, align: left, shown(total.first())),)
      total.slice(1).map(each => shown(each))
    },
    line(0.7pt),
  )
}

#let table-with-notes(it) = {
  let body = {
    if it.rows != () { figures-table(it) } else { block(caption(it.caption)) }
    if it.notes != "" { block(above: 1.8mm, text(8.5pt, loose(it.notes))) }
  }
  if it.is_long { body } else if it.columns.any(column => column.is_text) { whole(body) } else {
    block(breakable: false, body)
  }
}

#let headlines(it) = block(width: 100%, inset: (x: 4mm, y: 3mm), fill: wash, breakable: false, {
  it.pairs.map(((label, value)) => box([#small(label) \ #text(14pt, weight: "bold", value)])).join([ #h(1fr) ])
})

#let plot(it) = block(breakable: false, {
  image(bytes(it.svg), format: "svg", width: 100%)
  block(above: 1.5mm, small([*#it.label* #loose(it.caption)]))
})

#let signatures(it) = block(breakable: false, grid(
  columns: (1fr,) * it.signers.len(),
  column-gutter: 4mm,
  inset: (x: 3mm, top: 2mm, bottom: 0.5mm),
  stroke: 0.5pt + muted,
  ..it.signers.map(((role, name)) => grid(
    columns: 1fr,
    inset: (y: 1.3mm),
    stroke: (_, y) => if y > 0 { (top: 0.4pt + rule) },
    [#caption(role) #v(5mm) #small(doc.words.signature)],
    [#small(doc.words.signer_name) #h(1mm) #loose(name)],
    small(doc.words.date),
  )),
))

#let shown(it) = if it.kind == "heading" {
  if it.starts_page { pagebreak(weak: true) }
  heading(loose(it.text))
} else if it.kind == "paragraph" {
  par(if it.is_small { small(loose(it.text)) } else { loose(it.text) })
} else if it.kind == "together" {
  if it.blocks.first().kind == "heading" { v(6mm, weak: true) }
  whole(it.blocks.map(shown).join())
} else if it.kind in ("facts", "verdict") {
  whole(side-by-side((it,)))
} else {
  (notice: notice, columns: columns, table: table-with-notes, headlines: headlines, plot: plot, signatures: signatures).at(it.kind)(it)
}

#for (at, file) in doc.attachments.enumerate() {
  let content = read(str(at), encoding: none)
  pdf.attach(file.name, content, relationship: "source", mime-type: file.type, description: file.description)
}
#if doc.issuer != "" or doc.has_logo {
  let name = {
    text(11pt, caption(doc.issuer))
    for line in doc.address { linebreak() + small(loose(line)) }
  }
  block(below: 5mm, if doc.has_logo {
    let logo = context {
      let size = measure(image("logo.png"))
      image("logo.png", width: calc.min(50mm, 16mm * (size.width / size.height)))
    }
    grid(columns: (auto, 1fr), gutter: 5mm, align: horizon, logo, name)
  } else { name })
}
#block(width: 100%, inset: (bottom: 3mm), below: 4mm, stroke: (bottom: 1.5pt + accent), grid(
  columns: (1fr, auto),
  gutter: 8mm,
  align: (left + bottom, right + bottom),
  {
    par(text(21pt, doc.title))
    if doc.subject != "" { par(text(11.5pt, muted, loose(doc.subject))) }
  },
  {
    if doc.number != "" { par(text(12pt, weight: "bold", doc.number)) }
    [#text(muted, doc.words.issued) #doc.issued]
  },
))
#doc.blocks.map(shown).join()
// It takes no room, so it never stands alone on a last page.
#place(dy: 2mm, block(width: 100%, align(center, text(8pt, muted, [— #doc.words.end_of_report —]))))
