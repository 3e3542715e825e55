package lists

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// adjacencyList is the reading of a file in which a line has a vertex and its successors:
//
//	a b c         as networkx writes it
//	a: b c        as in a Makefile, where a backslash continues the line
//	a: [b, c]     with commas, spaces are part of names
//	a:            as in YAML
//	  - b
type adjacencyList struct {
	*table.File
	lines     *scan.LineReader
	edges     *format.EdgeStream
	hasColons bool
	separator byte

	sources  []string // of the last line that had any
	indented bool     // that line starts with a tab, so others that do are no commands
	told     map[string]bool
}

// cutAtColon cuts a line at the first colon that ends a word.
func cutAtColon(line string) (sources, successors string, found bool) {
	line = strings.TrimSpace(line)
	for at := format.QuotedLength(line); at < len(line); at++ {
		if line[at] == ':' && (at+1 == len(line) || strings.IndexByte(" \t[{", line[at+1]) >= 0) {
			return strings.TrimSpace(line[:at]), strings.TrimSpace(line[at+1:]), at > 0
		}
	}
	return "", "", false
}

var makeSetting = scan.LazyPattern(`^((export |override )?[\w.]+\s*[:?+!]*=|\.[A-Z_]+\s*:)`)

// isMakeSetting reports whether a line sets a variable of make, or a special target such as .PHONY.
func isMakeSetting(line string) bool {
	return (strings.Contains(line, "=") || strings.HasPrefix(line, ".")) && makeSetting().MatchString(line)
}

// IsAdjacencyList knows a list without colons only by its name, since its text looks like a ragged table.
func IsAdjacencyList(c format.Clues) bool {
	if c.OptionsSayTable() {
		return false
	}
	if c.Ending == ".adjlist" {
		return true
	}
	mayBeRule := func(line string) bool {
		_, _, found := cutAtColon(line)
		return found || isMakeSetting(line)
	}
	if !slices.ContainsFunc(c.File.ContentLines(c.Head, 3), mayBeRule) {
		return false
	}
	text, _ := c.WholeLines()
	rules, others := 0, 0
	for _, line := range joinContinued(c.File.ContentLines(text, 200)) {
		sources, successors, found := cutAtColon(line)
		switch {
		case isMakeSetting(line) || (rules > 0 && (line[0] == '\t' || strings.HasPrefix(strings.TrimSpace(line), "- "))):
		case found && !areCellsWithColons(sources, successors):
			rules++
		case strings.ContainsAny(strings.TrimSpace(line), " \t,;|"):
			others++
		}
	}
	return rules > 4*others && !hasPairsBeforeColon(c.File.ContentLines(text, 200))
}

// areCellsWithColons reports whether a line's colon is rather part of a name, as in "Re: x,Re: y" or "fe80:: fe81::".
func areCellsWithColons(before, after string) bool {
	hasFurtherColon := strings.Contains(after+" ", ": ") && strings.IndexAny(after, "[{(") != 0
	return hasFurtherColon || strings.HasSuffix(before, ":") || strings.ContainsAny(before, "\t,;|")
}

// hasPairsBeforeColon reports whether all lines are like "a b note: x", which is an edge list with remarks.
func hasPairsBeforeColon(lines []string) bool {
	return !slices.ContainsFunc(lines, func(line string) bool {
		sources, _, _ := cutAtColon(line)
		return len(strings.Fields(sources)) < 3
	})
}

func cutContinuation(line string) (string, bool) {
	return strings.CutSuffix(strings.TrimRight(line, " \t"), `\`)
}

func joinContinued(lines []string) (joined []string) {
	var parts []string
	for i, line := range lines {
		part, continued := cutContinuation(line)
		parts = append(parts, part)
		if !continued || i == len(lines)-1 {
			joined, parts = append(joined, strings.Join(parts, " ")+" "), nil
		}
	}
	return joined
}

// ReadAdjacencyList reads lines that each give a vertex and its successors.
func ReadAdjacencyList(f *table.File, lines *scan.LineReader) error {
	text, err := f.OpeningText(lines)
	if err != nil {
		return err
	}
	a := &adjacencyList{File: f, lines: lines, told: map[string]bool{}}
	if err := a.learnLayout(joinContinued(f.ContentLines(text, scan.MostSampled))); err != nil {
		return err
	}
	a.edges, err = format.NewEdgeStream(f, nil)
	if err != nil {
		return err
	}
	return f.EachLine(lines, a.readLine)
}

// learnLayout finds out whether the lines have colons, and what separates names.
func (a *adjacencyList) learnLayout(sample []string) error {
	var lists []string
	spacedSources := map[string]bool{}
	for _, line := range sample {
		sources, successors, found := cutAtColon(withoutRemark(line))
		if !found || isMakeSetting(line) || (line[0] == '\t' && sample[0][0] != '\t') {
			continue
		}
		a.hasColons = true
		lists = append(lists, withoutBrackets(successors))
		spacedSources[sources] = strings.Contains(sources, " ")
	}
	candidates := []byte{','}
	if !a.hasColons {
		candidates = []byte{'\t', ';', ','}
		for _, line := range sample {
			lists = append(lists, withoutRemark(line))
		}
	}
	a.separator = a.Delimiter
	for _, candidate := range candidates {
		if slices.ContainsFunc(lists, func(list string) bool { return len(format.SplitNames(list, candidate)) > 1 }) {
			a.separator = cmp.Or(a.separator, candidate)
		}
	}
	if slices.ContainsFunc(lists, func(list string) bool { return spacedSources[list] }) {
		a.separator = cmp.Or(a.separator, ',')
	}
	a.separator = cmp.Or(a.separator, scan.Blanks)
	if a.Delimiter != 0 || a.separator == scan.Blanks {
		return nil
	}
	for _, list := range lists {
		for _, name := range format.SplitNames(list, a.separator) {
			first, _, spaced := strings.Cut(name, " ")
			if _, isSource := spacedSources[first]; spaced && !spacedSources[name] && isSource {
				return a.Fault(scan.ErrAmbiguous, 0, "%.40q may be one name or several; %v, and %v if it is one, or to a space",
					name, message.Option("Format").Set("adjacency"), message.Option("Delimiter").To("a comma"))
			}
			if spaced && !a.hasColons {
				a.Notify(0, "%.40q is read as one name; %v and %v if spaces separate names",
					name, message.Option("Format").Set("adjacency"), message.Option("Delimiter").To("a space"))
				return nil
			}
		}
	}
	return nil
}

func withoutRemark(line string) string {
	line, _, _ = strings.Cut(line, " # ")
	return strings.TrimSpace(line)
}

func withoutBrackets(list string) string {
	inner := strings.TrimRight(list, ",; ")
	if len(inner) >= 2 && slices.Contains([]string{"[]", "{}", "()"}, inner[:1]+inner[len(inner)-1:]) {
		return inner[1 : len(inner)-1]
	}
	if list == "set()" {
		return ""
	}
	return list
}

// continued returns a line together with those that continue it.
func (a *adjacencyList) continued(line string) (string, error) {
	line, goesOn := cutContinuation(line)
	if !goesOn {
		return line, nil
	}
	whole := []byte(line)
	for goesOn {
		next, err := a.NextTextLine(a.lines)
		if errors.Is(err, io.EOF) || len(whole) > scan.MaxRowLength {
			return "", a.Fault(scan.ErrBadFile, a.lines.Number, "a continued line is cut off, or longer than %d MiB", scan.MaxRowLength>>20)
		}
		if err != nil {
			return "", err
		}
		next, goesOn = cutContinuation(next)
		whole = append(append(whole, ' '), next...)
	}
	return string(whole), nil
}

func (a *adjacencyList) noticeOnce(line int64, format string, args ...any) {
	if !a.told[format] {
		a.told[format] = true
		a.Notify(line, format, args...)
	}
}

func (a *adjacencyList) readLine(line string) error {
	number, indented := a.lines.Number, line[0] == '\t'
	line, err := a.continued(line)
	if err != nil {
		return err
	}
	line = withoutRemark(line)
	sources, successors, hasColon := cutAtColon(line)
	a.hasColons = a.hasColons || (hasColon && a.Live)
	item, isItem := strings.CutPrefix(line, "- ")
	switch {
	case line == "":
		return nil
	case !a.hasColons:
		return a.readPlain(number, line)
	case isItem && a.sources != nil && !strings.Contains(item+" ", ": "):
		return a.add(number, []string{format.UnquotedName(item)})
	case isMakeSetting(line) || (indented && a.sources != nil && !a.indented):
		a.noticeOnce(number, "left out the commands, variables and special targets of a Makefile, such as this line; variables are not expanded")
		return nil
	case isItem || (!hasColon && (len(a.split(line)) != 1 || strings.Contains(line, ":"))):
		return a.Fault(scan.ErrBadRow, number, "%.40q is not a name, a colon, a space and the successors", line)
	case !hasColon:
		return a.DeclareVertex(number, format.UnquotedName(line))
	}
	a.sources, a.indented = []string{format.UnquotedName(sources)}, indented
	if several := a.split(sources); a.separator == scan.Blanks && len(several) > 1 && successors != "" {
		a.sources = several
		a.noticeOnce(number, "each word before the colon is a source, as in a Makefile; %v and %v if names have spaces",
			message.Option("Format").Set("adjacency"), message.Option("Delimiter").To("a comma"))
	}
	successors = withoutBrackets(successors)
	if strings.Contains(successors, ": ") || strings.IndexAny(successors, "[{(") == 0 {
		return a.Fault(scan.ErrBadRow, number, "%.40q is not a list of names; write weights in a table with one edge a row", successors)
	}
	return a.add(number, a.split(successors))
}

func (a *adjacencyList) readPlain(number int64, line string) error {
	names := a.split(line)
	if len(names) == 0 {
		return nil
	}
	if strings.HasSuffix(line, "}") && strings.Contains(line, " {") {
		return a.Fault(scan.ErrBadRow, number, "%.40q has attributes, which an adjacency list cannot have; write the graph as an edge list", line)
	}
	a.sources = names[:1]
	return a.add(number, names[1:])
}

// split returns the names in a list. The bar before make's order-only prerequisites is none.
func (a *adjacencyList) split(list string) []string {
	names := format.SplitNames(list, a.separator)
	for i := 0; i < len(names) && a.separator == scan.Blanks; i++ {
		names[i] = format.UnquotedName(strings.TrimSuffix(names[i], ","))
	}
	if command := slices.Index(names, ";"); command >= 0 {
		names = names[:command]
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" || name == "|" })
}

// mostEdgesOfLine bounds the product of a line's sources and successors, beyond their sum.
const mostEdgesOfLine = 1 << 16

func (a *adjacencyList) add(line int64, successors []string) error {
	if len(a.sources)*len(successors) > mostEdgesOfLine+len(successors) {
		return a.Fault(scan.ErrBadRow, line, "a line with several sources stands for more than %d edges", mostEdgesOfLine)
	}
	for _, source := range a.sources {
		if len(successors) == 0 {
			if err := a.DeclareVertex(line, source); err != nil {
				return err
			}
		}
		for _, successor := range successors {
			if err := a.edges.Add(line, source, successor); err != nil {
				return err
			}
		}
	}
	return nil
}
