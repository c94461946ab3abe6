#let doc = json(bytes(sys.inputs.content))
#let quiet = luma(90)

#set document(title: doc.title)
#set text(size: 10.5pt, lang: doc.language, number-width: "tabular")
#set page(
  paper: "a4",
  flipped: doc.landscape,
  margin: (x: 22mm, top: 20mm, bottom: 26mm),
  footer: context text(8pt, quiet, grid(
    columns: (1fr, auto),
    gutter: 1em,
    { show regex("https?://\\S+"): address => link(address.text, address); doc.footer },
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(11.5pt)
#show heading: set block(above: 1.4em, below: 0.7em)

#let grid-of(part) = {
  let count = part.header.len()
  set text(if count > 6 { 8.5pt } else { 9.5pt })
  table(
    columns: range(count).map(i => if part.wide in (none, i) { 1fr } else { auto }),
    align: range(count).map(i => if i in part.numeric { right } else { left }),
    inset: (x: 5pt, y: 4pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(190) }),
    table.header(..part.header.map(strong)),
    ..part.rows.flatten(),
    ..part.total.map(strong),
  )
}

// A table of a few short rows stays on one page.
#let is-short(part) = part.rows.len() <= 10 and part.rows.flatten().map(str.len).sum(default: 0) < 1200

#let signatures(part) = block(breakable: false, above: 2em, grid(
  columns: part.signers.map(_ => 1fr),
  column-gutter: 3em,
  row-gutter: 3.5em,
  ..part.signers.map(lines => (strong(lines.first()), ..lines.slice(1)).join(linebreak())),
  ..part.signers.map(_ => line(length: if part.signers.len() > 1 { 85% } else { 40% }, stroke: 0.5pt)),
))

#align(center)[
  #text(14pt, weight: "bold", doc.title)
  #if doc.subtitle != "" [ \ #doc.subtitle ]
]
#v(0.8em)

// Signatures never stand alone on a page, and a colon stays with what it announces.
#let is-signed(at) = doc.blocks.at(at + 1, default: (kind: none)).kind == "Signatures"

#for (at, part) in doc.blocks.enumerate() {
  if part.kind == "Heading" {
    heading(part.text)
  } else if part.kind == "Paragraph" and not part.small and (is-signed(at) or part.text.ends-with(":")) {
    block(sticky: true, par(part.text))
  } else if part.kind == "Paragraph" {
    if part.small { block(above: 0.7em, text(8.5pt, quiet, part.text)) } else { par(part.text) }
  } else if part.kind == "Facts" {
    table(
      columns: (2fr, 3fr),
      stroke: none,
      inset: (left: 0pt, y: 4pt),
      ..part.rows.map(((label, value)) => (text(quiet, label), value)).flatten(),
    )
  } else if part.kind == "Grid" {
    block(breakable: not is-short(part), sticky: is-short(part) and is-signed(at), grid-of(part))
  } else if part.kind == "Signatures" {
    signatures(part)
  } else {
    image(bytes(part.svg), format: "svg", width: 100%)
  }
}
