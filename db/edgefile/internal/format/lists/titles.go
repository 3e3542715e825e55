package lists

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// A program often prints a line or two before its tuples. Read as a table, such a file would have names like "(1".

// countTitles returns how many lines with content stand above the tuples of a text, or 0 if it has no tuples.
// Most lines below must have brackets or end in a comma, so one odd name does not turn an edge list into titles.
func countTitles(c format.Clues) int {
	lines := c.File.ContentLines(c.Head, 200)
	at := slices.IndexFunc(lines[:min(len(lines), table.MostTitleRows)], func(line string) bool {
		return strings.ContainsAny(line, "([{") && tuplePrefix().MatchString(strings.TrimSpace(line))
	})
	if at <= 0 || opensWithTuples(c) {
		return 0
	}
	below := lines[at:]
	c.Head = strings.Join(below, "\n")
	printed := slices.DeleteFunc(below, func(line string) bool { return !strings.ContainsAny(line, "()[]{}") && !strings.HasSuffix(line, ",") })
	if 2*len(printed) < len(lines)-at || !opensWithTuples(c) {
		return 0
	}
	return at
}

// skipTitles passes over the lines above the tuples. It fails if one may be an edge, or name the elements.
func skipTitles(f *table.File, lines *scan.LineReader) error {
	text, err := f.OpeningText(lines)
	if err != nil {
		return err
	}
	count := countTitles(format.CluesIn(f, text))
	if count == 0 {
		return nil
	}
	names := wordsOf(strings.Join(f.ContentLines(text, 200)[count:], " "))
	for count > 0 {
		line, err := f.NextTextLine(lines)
		if err != nil {
			return err
		}
		if f.ContentLines(line, 1) == nil {
			continue
		}
		count--
		words := wordsOf(line)
		hasEdge := bracketedPair().MatchString(line) || (len(words) == 2 && (slices.Contains(names, words[0]) || slices.Contains(names, words[1])))
		if (f.Header != nil && !*f.Header) || (f.Header == nil && (hasEdge || f.NamesEnds(scan.Row{Cells: words}))) {
			return f.Fault(scan.ErrAmbiguous, lines.Number, "%.40q is no tuple, as the lines below are; if it holds no edge, %v to leave it out, "+
				"with %v and %v as positions unless edges lead from the first element to the second",
				line, message.Option("Header").Set("true"), message.Option("Source"), message.Option("Target"))
		}
	}
	f.Notify(lines.Number, "left out the text above the tuples")
	return nil
}

var bracketedPair = scan.LazyPattern(`[(\[].*,|\{`)

func wordsOf(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`,;:|'"()[]{}`, c) })
}
