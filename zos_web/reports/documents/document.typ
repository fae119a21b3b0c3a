// Lays out a Document. All of it arrives as JSON strings, which Typst never reads as markup.
#let doc = json(bytes(sys.inputs.document))
#let accent = rgb("#14587a")
#let muted = rgb("#556270")
#let rule = 0.5pt + rgb("#c5ccd4")

#set document(title: doc.title + ": " + doc.subject)
#set text(font: "Libertinus Serif", size: 11pt, lang: doc.language, ligatures: false, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
#set page(paper: "a4", margin: (left: 22mm, right: 16mm, top: 18mm, bottom: 22mm), footer: context {
  set text(size: 9pt, fill: muted)
  [#doc.title · #doc.footer #h(1fr) #counter(page).display("1 / 1", both: true)]
})
#set heading(numbering: "1.1")
#show heading.where(level: 1): set text(size: 14pt, fill: accent)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.7em)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.7em)
// The font's raised digits are small, and a power of ten must not be misread.
#show regex("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"): set text(size: 1.25em, top-edge: 0.5em)
// A very long word may break anywhere rather than leave its cell.
#show regex("\S{65,}"): word => word.text.clusters().map(box).join()

#let layouts = (
  heading: one => heading(level: one.level, one.text),
  appendix: one => { pagebreak(weak: true); heading(numbering: none, text(size: 18pt, one.text)) },
  paragraph: one => {
    if one.style == "strong" { block(sticky: true, above: 1.1em, below: 0.6em, text(weight: "bold", one.text)) }
    else if one.style == "quiet" { block(sticky: one.leads, text(size: 9.5pt, fill: muted, one.text)) }
    else { par(one.text) }
  },
  notice: one => block(width: 100%, inset: 9pt, above: 1.1em, breakable: one.items.sum(default: "").len() > 1500, fill: rgb("#fdf3dc"), stroke: (left: 2pt + rgb("#c98a12")), {
    set text(size: 10pt)
    block(sticky: one.items.len() > 0, strong(one.title))
    list(..one.items)
  }),
  facts: one => block(breakable: false, sticky: one.leads or one.signed, {
    set text(size: 10pt)
    grid(
      columns: (30%, auto, 1fr), column-gutter: 10pt, inset: (y: 3pt),
      ..one.rows.map(((label, value, note)) => (
        text(fill: muted, label), value, text(size: 9pt, fill: muted, note),
      )).flatten(),
    )
  }),
  table: one => block(above: 1em, below: 1em, breakable: one.rows.len() > 6, {
    set text(size: if one.header.len() > 6 { 8.5pt } else { 9.5pt })
    show regex("\S{22,}"): word => word.text.clusters().map(box).join()
    table(
      columns: one.shares.map(share => share * 1fr),
      align: (x, y) => (if one.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
      stroke: (x, y) => (bottom: rule),
      fill: (x, y) => if y == 0 { rgb("#eef2f5") },
      // A text after a figure stands clear of it.
      inset: (x, y) => (left: if x > 0 and not one.numeric.at(x) { 8pt } else { 3pt }, right: 3pt, y: 4.5pt),
      table.header(..one.header.map(title => text(size: 0.9em, weight: "semibold", title))),
      ..one.rows.flatten(),
    )
  }),
  picture: one => block(above: 1em, width: 100%, align(center, image(
    bytes(one.svg), format: "svg", width: one.share * 100%, alt: one.title,
  ))),
  signatures: one => block(breakable: false, above: 1.5em, grid(
    columns: (auto, 3fr, 1.6fr, 1.2fr), column-gutter: 12pt, row-gutter: 18pt,
    ..one.roles.map(role => (
      role,
      ..one.captions.map(caption => pad(top: 10pt, block(
        width: 100%, stroke: (top: 0.5pt), inset: (top: 3pt), align(center, text(size: 8pt, fill: muted, caption)),
      ))),
    )).flatten(),
  )),
)

#text(size: 24pt, weight: "bold", fill: accent, doc.title)
#v(-4pt)
#block(below: 12pt, text(size: 16pt, doc.subject))
#line(length: 100%, stroke: 1pt + accent)

#for (at, one) in doc.blocks.enumerate() {
  // What introduces a picture or a table stays on its page.
  let leads = doc.blocks.at(at + 1, default: one).kind in ("picture", "table", "facts", "signatures")
  let leads = leads or (one.kind == "paragraph" and doc.blocks.at(at + 2, default: one).kind == "picture")
  let signed = doc.blocks.at(at + 2, default: one).kind == "signatures"
  (layouts.at(one.kind))((..one, leads: leads, signed: signed))
}
