#let accent-colour = rgb("1f4e79")
#let muted = luma(90)

#set text(font: "New Computer Modern", size: 10.5pt, lang: << heading.language | quoted >>)
#set par(justify: true, leading: 0.62em, spacing: 0.95em)
#set list(indent: 0.3em, spacing: 0.85em, marker: << say("sheet.bullet") | quoted >>)
#set enum(indent: 0.3em, spacing: 0.85em)
#show math.equation: set text(font: "New Computer Modern Math")
// Without this, a matrix on the line overlaps the line above.
#show math.equation.where(block: false): set text(top-edge: "bounds", bottom-edge: "bounds")

// What is too wide for the page is shrunk, never cut. Measuring is slow, hence `at-most`.
#let fitted(body, at-most: none) = layout(room => {
%% if not strict
  if at-most != none and at-most.to-absolute() <= room.width { return align(center, body) }
%% endif
  let ratio = room.width / measure(body).width
%% if strict
  assert(ratio > 0.93, message: "too wide for the page: " + repr(body).slice(0, 20))
%% endif
  align(center, if ratio >= 1 { body } else {
    scale(ratio * 100%, reflow: true, box(width: room.width / ratio + 1pt, body))
  })
})

#let boxed(body) = box(stroke: 0.5pt, inset: (x: 0.3em), outset: (y: 0.3em), body)
#let subheading(body) = block(sticky: true, strong(body))
#let quoted(body) = pad(left: 1.5em, body)

#let ruled(columns, cells-at-most, ..cells) = fitted(at-most: cells-at-most + columns * 1.2em, block(breakable: false, {
  set par(justify: false)
  table(
    columns: columns,
    align: center + horizon,
    inset: (x: 0.6em, y: 0.45em),
    stroke: (x, y) => (top: if y < 2 { 0.6pt } else { 0.3pt + luma(190) }),
    ..cells,
    table.hline(stroke: 0.6pt),
  )
}))

#let trace(points, ..style) = place(top + left, curve(
  ..style, curve.move(points.first()), ..points.slice(1).map(curve.line),
))
#let tag(x, y, size, body) = place(top + left, dx: x - 50pt, dy: y - 20pt,
  box(width: 100pt, height: 40pt, align(center + horizon, text(size, body))))
#let drawing(width, height, strokes, labels, caption) = align(center, block(breakable: false, {
  pad(top: 15pt, bottom: 8pt, box({
    box(width: width, height: height, clip: true, stroke: 0.4pt + luma(130), strokes)
    labels
  }))
  block(width: 85%, text(9pt, caption))
}))
