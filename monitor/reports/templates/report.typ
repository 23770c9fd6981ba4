// The layout of a PDF report. formats/pdf.py writes content.json and the pictures beside it.
#let report = json("content.json")
#set document(title: report.title)
#set text(font: ("DejaVu Sans", "Noto Sans SC"), size: 8.5pt, lang: report.language, hyphenate: false)
#set page(paper: "a4", margin: (x: 15mm, top: 15mm, bottom: 18mm), footer: context {
  set text(size: 7pt, fill: luma(90))
  grid(columns: (1fr, auto), column-gutter: 2em, report.title + " · " + report.status, counter(page).display("1 / 1", both: true))
})
#show heading.where(level: 1): it => block(
  width: 100%, above: 1.4em, below: 0.7em, inset: (bottom: 3pt), sticky: true,
  stroke: (bottom: 1pt + rgb("#0072B2")), text(size: 11pt, it.body),
)
#show heading.where(level: 2): set text(size: 9.5pt)
#show "mm/d": box
// A long name with no space in it may break anywhere, and so stays inside its cell.
#show table: it => {
  show regex("[!-~]{15,}"): word => word.text.clusters().map(box).join()
  it
}

#let logo(height) = if report.logo != none { image(report.logo, width: 3 * height, height: height, fit: "contain") }

#if report.cover != none {
  page(footer: none, align(center, {
    v(1fr)
    logo(24mm)
    v(1fr)
    par(text(size: 20pt, weight: "bold", report.cover.site))
    v(6mm)
    par(text(size: 26pt, weight: "bold", report.cover.title))
    v(8mm)
    par(text(size: 12pt, report.status))
    v(2fr)
    set text(size: 11pt)
    grid(
      columns: (auto, 105mm), align: left, inset: (x: 6pt, y: 7pt),
      stroke: (x, _) => if x == 1 { (bottom: 0.4pt + luma(150)) },
      ..report.cover.facts.flatten(),
    )
    v(2fr)
  }))
} else {
  grid(columns: (1fr, auto), column-gutter: 4mm, {
    par(text(size: 15pt, weight: "bold", report.title))
    par(strong(report.status))
    par(text(fill: luma(90), report.subtitle))
  }, logo(14mm))
}

#for (index, part) in report.blocks.enumerate() {
  if part.kind == "Heading" {
    heading(level: part.depth, part.text)
  } else if part.kind == "Paragraph" and part.is_warning {
    block(sticky: true, width: 100%, stroke: 1.5pt + rgb("#B3280B"), inset: 6pt, strong(part.text))
  } else if part.kind == "Paragraph" and part.is_note {
    par(text(size: 7.3pt, fill: luma(70), part.text))
  } else if part.kind == "Paragraph" and report.blocks.at(index + 1, default: part).kind == "Signatures" {
    // Signatures must share a page with some of what they sign.
    block(sticky: true, par(part.text))
  } else if part.kind == "Paragraph" {
    par(part.text)
  } else if part.kind == "Picture" {
    block(spacing: 0.5em, image(part.path, width: 100%, alt: part.text))
  } else if part.kind == "PageBreak" {
    pagebreak(weak: true)
  } else if part.kind == "Signatures" {
    block(breakable: false, inset: (top: 14mm), grid(
      columns: part.roles.map(_ => 1fr), column-gutter: 4mm, inset: (top: 4pt), stroke: (top: 0.5pt), ..part.roles,
    ))
  } else {
    set text(size: 7.3pt)
    set table.cell(breakable: false)
    table(
      columns: part.columns.map(column => column.share * 1fr),
      align: part.columns.map(column => if column.right { right } else { left }),
      stroke: (x: none, y: 0.4pt + luma(200)),
      // Text that follows a number keeps its distance.
      inset: (x, _) => {
        let apart = x > 0 and part.columns.at(x - 1).right and not part.columns.at(x).right
        (left: if apart { 6pt } else { 2.5pt }, right: 3.5pt, y: 3.2pt)
      },
      table.header(..part.columns.map(column => table.cell(fill: rgb("#F0F3F6"), strong(column.text)))),
      ..part.cells.map(cell => if "fill" in cell {
        table.cell(fill: rgb(cell.fill), text(fill: rgb(cell.ink), cell.text))
      } else { cell.text }),
    )
  }
}

#v(1em)
#text(size: 7.5pt, fill: luma(90), report.footer)
