package delimited

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Read reads edge lists, CSV and TSV.
func Read(f *table.File, lines *scan.LineReader) error {
	text, err := lines.Sample(func(text string) bool { return len(f.SampleRows(text, scan.Blanks, 1)) > 0 })
	if err != nil {
		return err
	}
	delimiter := chooseDelimiter(f, text)
	if first := f.SampleRows(text, scan.Blanks, 1); f.Side != nil && delimiter == scan.Blanks && f.Delimiter == 0 && len(first) == 1 && len(first[0].Cells) == 1 {
		delimiter = ',' // the cells of a table of one column may hold blanks
	}
	f.Summary.Delimiter, f.Summary.Format = delimiter, "csv"
	if name, ok := map[byte]string{scan.Blanks: "edges", '\t': "tsv"}[delimiter]; ok {
		f.Summary.Format = name
	}
	sample := f.SampleRows(text, delimiter, len(text))
	t, err := f.NewTable(sample, dropProse(f, text, sample))
	if err != nil {
		return err
	}
	if _, declared := scan.DeclaredDelimiter(text); declared {
		t.FirstLine = max(t.FirstLine, 2)
	}
	if err := readDeclaration(f, text, t); err != nil {
		return err
	}
	return f.ReadRows(&scan.Splitter{Input: &f.Input, Lines: lines, Delimiter: delimiter}, t)
}

// readDeclaration heeds what the first line of a KONECT or SNAP file says about the graph.
func readDeclaration(f *table.File, text string, t *table.Table) error {
	if f.Side != nil {
		return nil
	}
	konect := slices.ContainsFunc([]string{"% sym", "% asym", "% bip"}, func(start string) bool { return strings.HasPrefix(text, start) })
	if konect && t.Width > 2 && f.Amount+f.Time == "" && f.Like == nil {
		f.Notify(1, "weights and times are not read unless you %v and %v", message.Option("Amount").Set("3"), message.Option("Time").To("4"))
	}
	switch {
	case strings.HasPrefix(text, "% bip"):
		t.Bipartite = true
		f.Notify(1, "the graph is bipartite, so it is undirected and its two sides are named L1, L2 ... and R1, R2 ...")
	case !strings.HasPrefix(text, "% sym") && !strings.HasPrefix(text, "# Undirected "):
		return nil
	}
	return f.DeclareDirection(1, true)
}

// chooseDelimiter prefers one that reveals a header, then one that gives rows of equal width.
//
// Without a header, each candidate scores three points for a row that it splits, and a fourth if the
// row has the usual width. A later candidate must beat the best so far by two fifths, so the rows
// "New York,Los Angeles" and "Los Angeles,San Jose" are cut at the comma, though spaces split them too.
func chooseDelimiter(f *table.File, text string) byte {
	if f.Delimiter != 0 {
		return f.Delimiter
	}
	if delimiter, ok := scan.DeclaredDelimiter(text); ok {
		return delimiter
	}
	candidates := []byte{'\t', ';', ',', '|', scan.Blanks}
	switch f.Format {
	case "edges":
		return scan.Blanks
	case "tsv":
		return '\t'
	case "csv":
		candidates = []byte{',', ';'}
	}
	best, bestScore := candidates[len(candidates)-1], 0.0
	for _, delimiter := range candidates {
		rows := f.SampleRows(text, delimiter, 200)
		if at, sure := f.FindHeader(rows); sure && (delimiter != scan.Blanks || at == len(rows)-1 || scan.UsualWidth(rows[at+1:]) >= 2) {
			return delimiter
		}
		width, even, split := scan.UsualWidth(rows), 0.0, 0.0
		for _, r := range rows {
			if len(r.Cells) < 2 || (delimiter != scan.Blanks && isNumbers(r.Cells[0]) && isNumbers(strings.Join(r.Cells, " "))) {
				continue
			}
			split++
			if len(r.Cells) == width {
				even++
			}
		}
		// Spaces and bars also occur within names, so they need a clear lead over an earlier choice.
		score := (even + 3*split) / float64(4*max(1, len(rows)))
		if score > 1.4*bestScore {
			best, bestScore = delimiter, score
		}
	}
	return best
}

// isNumbers reports whether text is several numbers with blanks between them.
func isNumbers(text string) bool {
	words := strings.Fields(text)
	return len(words) > 1 && !slices.ContainsFunc(words, func(w string) bool { return !amounttext.IsNumber(w) })
}

// dropProse returns how many of the first rows are lines of a comment that lack their mark: they
// stand between comments, and do not look like the rows that follow.
func dropProse(f *table.File, text string, rows []scan.Row) int {
	comments := map[int64]bool{}
	lines := scan.LinesOf(text)
	for line, err := lines.Next(); err == nil && lines.Number < 200; line, err = lines.Next() {
		comments[lines.Number] = scan.IsComment(line) && !f.NoComments
	}
	width, dropped := scan.UsualWidth(rows), 0
	for ; dropped < len(rows)-1 && comments[rows[dropped].Line-1] && comments[rows[dropped].Line+1]; dropped++ {
		r := rows[dropped]
		prose := table.DiffersInKind(r, rows[dropped+1:]) || (len(r.Cells) != width && !amounttext.IsNumber(r.Cells[0]))
		if !prose || (len(r.Cells) == width && (f.Header == nil || *f.Header) && f.NamesEnds(r)) {
			break
		}
		f.Notify(r.Line, "left out a line of text among the opening comments")
	}
	return dropped
}
