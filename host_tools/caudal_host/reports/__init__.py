"""Reports, in English or Spanish. One source of content feeds both HTML and PDF.

A report is a function that turns a result into a `Document` of `blocks`; `budget` is an example.

    words = Wording("fit", language)
    rows = [[words.plain(run.flow), words.fixed(run.factor, 5)] for run in runs]
    svg = figure_svg(words, lambda figure: figure.subplots().plot(flows, factors))
    blocks = [Grid(words("runs"), headings, rows), Plot(svg, words("plot_caption"))]
    write_report(Document(words("title"), language, blocks, subject="MM-01"), path)

`outline` makes plain data of it, which `templates/document.html` and `document.typ` lay out.
`error_plot` draws errors of indication between their limits. The flags are in `cli.report_options`.
"""
