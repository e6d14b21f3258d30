%% include "sheet/style.typ"
%% set title = heading.title ~ (" — " ~ say("sheet.solutions") if solved else "")

#set document(title: << title | quoted >>, date: none)
#set page(
  paper: << ("us-letter" if heading.paper == "letter" else "a4") | quoted >>,
  margin: (left: 2cm, right: 2.7cm, top: 2cm, bottom: 2.2cm),
  footer: context text(9pt, fill: muted, grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    query(<identifier>).first().value,
    << say("sheet.page", page="#1", pages="#2") | quoted >>
      .replace("#1", str(counter(page).get().first()))
      .replace("#2", str(counter(page).final().first())),
  )),
)
// Not written in the footer itself: Typst reuses a paragraph only under the very same settings.
#metadata(<< say("sheet.identifier", id=sheet.id) | quoted >>) <identifier>

#let question(number, points, body) = block(width: 100%, above: 1.05em, inset: (left: 1.6em), {
  // On the first line itself, so that they follow its baseline and never part from it.
  box(width: 0pt, move(dx: -1.6em, box(width: 1.6em, strong(number))))
  box(width: 0pt, context move(
    dx: page.width - 4.35cm - 1.6em,
    box(width: 2cm, text(8.5pt, fill: muted, points)),
  ))
  body
})
#let solution(body) = pad(left: 1.6em, block(
  width: 100%, stroke: (left: 1.2pt + accent-colour), inset: (left: 0.8em, y: 0.25em), body,
))

%% if heading.institution or heading.course or heading.date or heading.duration
#grid(
  columns: (1fr, auto),
  column-gutter: 2em,
  align: (left, right),
  row-gutter: 0.6em,
  << heading.institution | quoted >>, << heading.date | quoted >>,
  << heading.course | quoted >>,
  << (say("sheet.duration", duration=heading.duration) if heading.duration else "") | quoted >>,
)
#v(0.5em)
%% endif
#align(center, par(justify: false, text(16pt, weight: "bold", fill: accent-colour, << title | quoted >>)))
%% if sheet.name
#align(center, strong(<< sheet.name | quoted >>))
%% elif heading.kind == "exam" and not solved
#v(0.6em)
#<< say("sheet.name") | quoted >>; #box(width: 1fr, line(length: 100%, stroke: (thickness: 0.5pt, dash: "dotted")))
%% endif
%% if heading.instructions and not solved

#block(width: 100%, stroke: 0.4pt + muted, inset: 0.7em, text(9.5pt)[<< heading.instructions | blocks >>])
%% endif

%% for exercise in sheet.exercises
#block(sticky: true, above: 1.7em, below: 0.9em, width: 100%, inset: (bottom: 0.4em), stroke: (bottom: 0.5pt + accent-colour))[
  #text(11.5pt, weight: "bold", fill: accent-colour)[#<< say("sheet.exercise", number=loop.index) | quoted >>; << exercise.title | line >>]
  #h(1fr) #box(<< exercise.points | points | quoted >>)
]

%% for part in exercise.parts
%% set statement = part.statement | blocks(exercise.figures, opening=loop.first and not part.number, alone=loop.last)
%% if not part.number
<< statement >>
%% elif solved
#block(sticky: true, above: 1.05em, question(<< (part.number ~ ".") | quoted >>, << part.points | points | quoted >>, text(fill: luma(60))[<< statement >>]))
#solution[<< part.solution | blocks(exercise.figures) >>]
%% else
#block(sticky: << "true" if heading.answer_space else "false" >>, above: 1.05em, question(<< (part.number ~ ".") | quoted >>, << part.points | points | quoted >>)[<< statement >>])
%% if heading.answer_space
#pad(left: 1.6em, rect(width: 100%, height: << heading.answer_space >>cm, stroke: 0.4pt + luma(160)))
%% endif
%% endif

%% endfor
%% endfor
