// The one style of every document. Each look can be told from the others in black and white.
#let doc = json("document.json")
#let rule = 0.4pt + luma(150)

#set document(title: doc.title, author: "qcsite")
#set text(
  font: ("Libertinus Serif", "Noto Sans CJK HK", "DejaVu Sans"),
  size: 10pt,
  lang: if doc.chinese { "zh" } else { "en" },
  region: "HK",
  ligatures: false,
  hyphenate: false,
  overhang: false,
  number-width: "tabular",
  cjk-latin-spacing: none,
)
#set par(leading: 0.5em, spacing: 0.8em)
#show heading: set block(above: 1.3em, below: 0.65em)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(11pt)

#set page(
  paper: "a4",
  margin: (x: doc.margin * 1mm, top: 20mm, bottom: 17mm),
  header: {
    set text(8pt)
    grid(columns: (1fr, auto), gutter: 1em, doc.project, strong(doc.number))
    v(-0.4em)
    line(length: 100%, stroke: rule)
  },
  // On the left, which keeps it out of the stamp's corner.
  footer: context block(width: 90mm, {
    set text(8pt)
    let words = if doc.whole { doc.page_of } else { doc.page }
    words.replace("{page}", str(here().page() + doc.first_page - 1)).replace("{pages}", str(counter(page).final().first()))
    if doc.mark != "" { h(1.5em) + strong(doc.mark) }
  }),
)

#let lettered((words, look)) = {
  if look == "plain" { words } else if look == "quiet" { emph(words) } else { strong(words) }
}

#let boxed(body, look) = block(width: 100%, inset: 7pt, stroke: if look == "bad" { 1.6pt } else { 0.6pt }, body)

#let tabulated(b) = {
  set text(b.size * 1pt)
  set par(leading: 0.4em)
  let fills = (bad: luma(205), warn: luma(235))
  let row(cells) = {
    // A row stays on one page, unless it might not fit on one.
    let long = cells.any(c => c.first().len() > 400 or c.first().split("\n").len() > 12)
    cells.map(c => table.cell(lettered(c), fill: fills.at(c.last(), default: none), breakable: long))
  }
  table(
    columns: b.widths.map(w => w * 1pt),
    align: b.right.map(figures => if figures { right } else { left }),
    inset: (x: 2.5pt, y: calc.max(2.8pt, (b.row_height * 1mm - b.size * 0.66pt) / 2)),
    stroke: rule,
    table.header(..b.headings.map(c => table.cell(lettered(c), fill: luma(240), inset: 2.8pt, breakable: false))),
    ..b.rows.map(row).flatten(),
  )
}

#let signature(one) = {
  strong(one.role)
  v(-0.3em)
  grid(
    columns: (auto, 1fr),
    column-gutter: 0.6em,
    align: bottom,
    stroke: (x, y) => if x == 1 { (bottom: 0.5pt) },
    ..one.lines.map(((label, value, tall)) => {
      let inset = (top: if tall and value == "" { 8mm } else { 3.2mm }, bottom: 2.5pt)
      (grid.cell(text(9pt, label), inset: inset), grid.cell(value, inset: inset))
    }).flatten(),
  )
}

#let shown(b, leads) = {
  if b.kind == "title" {
    if b.stamp_corner { place(bottom, float: true, clearance: 0pt, block(height: 52mm)) }
    block(below: 0.9em, text(18pt, strong(b.text)))
    if b.subtitle != "" { block(below: 1.2em, text(11pt, b.subtitle)) }
    if doc.mark != "" { boxed(strong(doc.mark), "warn") }
  } else if b.kind == "heading" {
    heading(level: b.level, b.text)
  } else if b.kind == "paragraph" {
    set text(b.size * 1pt)
    let look = b.cell.last()
    if look in ("warn", "bad") { boxed(lettered(b.cell), look) } else { block(sticky: leads, lettered(b.cell)) }
  } else if b.kind == "items" {
    (if b.numbered { enum } else { list })(tight: false, spacing: 0.65em, ..b.cells.map(lettered))
  } else if b.kind == "facts" {
    grid(columns: b.widths.map(w => w * 1pt), inset: (right: 5pt, y: 3pt), ..b.cells.map(lettered))
  } else if b.kind == "table" {
    tabulated(b)
  } else if b.kind == "picture" {
    let size = if b.height == none { (width: 100%) } else { (width: 100%, height: b.height * 1mm, fit: "contain") }
    image(b.content, alt: b.description, ..size)
  } else if b.kind == "signatures" {
    let columns = (1fr,) * calc.max(b.across, 2)
    block(above: 1.4em, breakable: false, grid(columns: columns, gutter: 7mm, ..b.signatures.map(signature)))
  } else if b.kind == "break" {
    pagebreak(weak: true)
  }
}

#for (number, run) in doc.runs.enumerate(start: 1) {
  set page(flipped: run.landscape)
  for (index, b) in run.blocks.enumerate() {
    // A line that introduces a table or a picture, or is signed, stays with it.
    let next = run.blocks.at(index + 1, default: (kind: none))
    let opens = index > 0 and run.blocks.at(index - 1).kind == "heading" and next.kind == "paragraph"
    shown(b, (opens or next.kind in ("table", "picture", "signatures")) and b.at("cell", default: ("",)).first().len() < 600)
  }
  if doc.last and not doc.whole and number == doc.runs.len() { emph(doc.end) }
}
