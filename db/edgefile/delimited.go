package edgefile

import (
	"slices"
	"strings"
)

// readDelimited reads edge lists, CSV and TSV.
func (f *file) readDelimited(lines *lineReader) error {
	text, err := lines.sample(func(text string) bool { return len(f.sampleRows(text, blanks, 1)) > 0 })
	if err != nil {
		return err
	}
	delimiter := f.chooseDelimiter(text)
	if f.side != nil {
		delimiter = f.sideDelimiter(text, delimiter)
	}
	f.summary.Delimiter, f.summary.Format = delimiter, "csv"
	if name, ok := map[byte]string{blanks: "edges", '\t': "tsv"}[delimiter]; ok {
		f.summary.Format = name
	}
	sample := f.sampleRows(text, delimiter, len(text))
	t, err := f.newTable(sample, f.dropProse(text, sample))
	if err != nil {
		return err
	}
	if _, declared := declaredDelimiter(text); declared {
		t.firstLine = max(t.firstLine, 2)
	}
	if err := f.readDeclaration(text, t); err != nil {
		return err
	}
	return f.readRows(&splitter{file: &f.source, lines: lines, delimiter: delimiter}, t)
}

// readDeclaration heeds what the first line of a KONECT or SNAP file says about the graph.
func (f *file) readDeclaration(text string, t *table) error {
	if f.side != nil {
		return nil
	}
	konect := slices.ContainsFunc([]string{"% sym", "% asym", "% bip"}, func(start string) bool { return strings.HasPrefix(text, start) })
	if konect && t.width > 2 && f.Amount+f.Time == "" && f.Like == nil {
		f.notice(1, "weights and times are not read unless you set Options.Amount to 3 and Options.Time to 4")
	}
	switch {
	case strings.HasPrefix(text, "% bip"):
		t.bipartite = true
		f.notice(1, "the graph is bipartite, so it is undirected and its two sides are named L1, L2 ... and R1, R2 ...")
	case !strings.HasPrefix(text, "% sym") && !strings.HasPrefix(text, "# Undirected "):
		return nil
	}
	return f.declareDirection(1, true)
}

// chooseDelimiter prefers one that reveals a header, then one that gives rows of equal width.
//
// Without a header, each candidate scores three points for a row that it splits, and a fourth if the
// row has the usual width. A later candidate must beat the best so far by two fifths, so the rows
// "New York,Los Angeles" and "Los Angeles,San Jose" are cut at the comma, though spaces split them too.
func (f *file) chooseDelimiter(text string) byte {
	if f.Delimiter != 0 {
		return f.Delimiter
	}
	if delimiter, ok := declaredDelimiter(text); ok {
		return delimiter
	}
	candidates := []byte{'\t', ';', ',', '|', blanks}
	switch f.Format {
	case "edges":
		return blanks
	case "tsv":
		return '\t'
	case "csv":
		candidates = []byte{',', ';'}
	}
	best, bestScore := candidates[len(candidates)-1], 0.0
	for _, delimiter := range candidates {
		rows := f.sampleRows(text, delimiter, 200)
		if at, sure := f.findHeader(rows); sure && (delimiter != blanks || at == len(rows)-1 || usualWidth(rows[at+1:]) >= 2) {
			return delimiter
		}
		width, even, split := usualWidth(rows), 0.0, 0.0
		for _, r := range rows {
			if len(r.cells) < 2 || (delimiter != blanks && isNumbers(r.cells[0]) && isNumbers(strings.Join(r.cells, " "))) {
				continue
			}
			split++
			if len(r.cells) == width {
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
	return len(words) > 1 && !slices.ContainsFunc(words, func(w string) bool { return !isNumber(w) })
}

// dropProse returns how many of the first rows are lines of a comment that lack their mark: they
// stand between comments, and do not look like the rows that follow.
func (f *file) dropProse(text string, rows []row) int {
	comments := map[int64]bool{}
	lines := linesOf(text)
	for line, err := lines.next(); err == nil && lines.number < 200; line, err = lines.next() {
		comments[lines.number] = isComment(line) && !f.NoComments
	}
	width, dropped := usualWidth(rows), 0
	for ; dropped < len(rows)-1 && comments[rows[dropped].line-1] && comments[rows[dropped].line+1]; dropped++ {
		r := rows[dropped]
		prose := differsInKind(r, rows[dropped+1:]) || (len(r.cells) != width && !isNumber(r.cells[0]))
		if !prose || (len(r.cells) == width && (f.Header == nil || *f.Header) && f.namesEnds(r)) {
			break
		}
		f.notice(r.line, "left out a line of text among the opening comments")
	}
	return dropped
}

// sideDelimiter corrects the choice of blanks for a table of one column, whose cells may hold them.
func (f *file) sideDelimiter(text string, chosen byte) byte {
	if chosen != blanks || f.Delimiter != 0 {
		return chosen
	}
	if first := f.sampleRows(text, blanks, 1); len(first) == 1 && len(first[0].cells) == 1 {
		return ','
	}
	return chosen
}
