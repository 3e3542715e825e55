package lists

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// An arrow list has names with arrows between them, as in "Acme Ltd -> Beta Corp -> Acme Ltd".
// A list of single words around one kind of forward arrow is a table, and is read as one.

// An arrow with blanks around it is one for sure. Only a line without any is searched for one that touches its names.
var (
	spacedArrow   = scan.LazyPattern(`[\s\p{Zs}](<?-+>|<?=+>|<-+|<==+|---?|[→⟶⇒➔➜←⟵⇐↔⟷⇔])(?:[\s\p{Zs}]|$)`)
	touchingArrow = scan.LazyPattern(`(<?-+>|<?=+>|<-+|[→⟶⇒➔➜←⟵⇐↔⟷⇔])`)
)

func headsOf(arrow string) format.Arrow {
	return format.Arrow{Forward: strings.ContainsAny(arrow, ">→⟶⇒➔➜↔⟷⇔"), Backward: strings.ContainsAny(arrow, "<←⟵⇐↔⟷⇔")}
}

// splitAtArrows returns the names of a line, and the arrows between them.
func splitAtArrows(line string) (names, arrows []string) {
	line = strings.TrimSpace(line)
	pattern := spacedArrow()
	if !pattern.MatchString(line) {
		pattern = touchingArrow()
	}
	for {
		line = strings.TrimLeft(line, " \t")
		quoted := format.QuotedLength(line)
		at := pattern.FindStringSubmatchIndex(line[quoted:])
		if at == nil || (len(arrows) > 0 && strings.Contains(line[quoted:quoted+at[2]], " # ")) {
			last, _, _ := strings.Cut(line[quoted:], " # ")
			last = strings.TrimSuffix(strings.TrimSpace(line[:quoted]+last), ";")
			return append(names, format.UnquotedName(last)), arrows
		}
		names = append(names, format.UnquotedName(line[:quoted+at[2]]))
		arrows = append(arrows, line[quoted+at[2]:quoted+at[3]])
		line = line[quoted+at[3]:]
	}
}

func mayHaveArrow(line string) bool {
	return strings.ContainsAny(line, "<>→⟶⇒➔➜←⟵⇐↔⟷⇔") || strings.Contains(line, "--")
}

// IsArrowList wants arrows on most lines, and not within the cells of a table.
func IsArrowList(c format.Clues) bool {
	f := c.File
	if c.OptionsSayTable() || !slices.ContainsFunc(f.ContentLines(c.Head, 3), mayHaveArrow) {
		return false
	}
	text, _ := c.WholeLines()
	lines := f.ContentLines(text, scan.MostSampled)
	words := scan.Splitter{Input: &f.Input, Delimiter: scan.Blanks}
	withArrows, tabular, delimited, firstArrow := 0, 0, 0, ""
	for _, line := range lines {
		names, arrows := splitAtArrows(line)
		cells := words.Alone(line).Cells
		areNamesWithArrows := len(cells) > 1 && len(arrows) > 1 && !spacedArrow().MatchString(line)
		if len(arrows) == 0 || slices.Contains(names, "") || areNamesWithArrows {
			continue
		}
		if withArrows == 0 {
			firstArrow = arrows[0]
		}
		withArrows++
		if slices.ContainsFunc(names, format.HoldsDelimiter) {
			delimited++
		}
		if len(cells) == 3 && cells[1] == firstArrow && isTableArrow(firstArrow) && !strings.HasSuffix(cells[2], ";") {
			tabular++
		}
	}
	hasHeader := len(lines) > 0 && !mayHaveArrow(lines[0]) && format.HoldsDelimiter(lines[0])
	return 2*withArrows > len(lines) && tabular < withArrows && delimited < withArrows && !hasHeader
}

func isTableArrow(arrow string) bool {
	return slices.Contains([]string{"->", "-->", "=>", "→", "--"}, arrow)
}

// ReadArrowList reads lines such as a -> b.
func ReadArrowList(f *table.File, lines *scan.LineReader) error {
	text, err := f.OpeningText(lines)
	if err != nil {
		return err
	}
	if err := checkArrowTargets(f, f.ContentLines(text, scan.MostSampled)); err != nil {
		return err
	}
	edges, err := format.NewEdgeStream(f, nil)
	if err != nil {
		return err
	}
	first := true
	var guessedHeader []string
	return f.EachLine(lines, func(line string) error {
		names, arrows := splitAtArrows(line)
		isHeader := first && isArrowHeader(f, names)
		first = false
		if isHeader && f.Header != nil {
			return nil
		}
		if isHeader {
			guessedHeader = []string{strings.Clone(names[0]), strings.Clone(names[len(names)-1])}
			f.Notify(lines.Number, "left out %s as a header; %v and %v if it is an edge",
				table.Excerpt(names), message.Option("Format").Set("arrows"), message.Option("Header").To("false"))
			return nil
		}
		if at := slices.IndexFunc(names, func(name string) bool { return slices.Contains(guessedHeader, name) }); at >= 0 {
			return f.Fault(scan.ErrAmbiguous, lines.Number, "%.40q is a vertex here, so the first line may be an edge or a header; %v, with %v or %v",
				names[at], message.Option("Format").Set("arrows"), message.Option("Header").To("false"), message.Option("Header").To("true"))
		}
		return addChain(f, edges, lines.Number, names, arrows)
	})
}

func isArrowHeader(f *table.File, names []string) bool {
	if f.Header != nil {
		return *f.Header
	}
	ends := strings.ToLower(strings.Join(names, " "))
	return ends == "source target" || ends == "from to"
}

func addChain(f *table.File, edges *format.EdgeStream, line int64, names, arrows []string) error {
	if len(arrows) == 0 {
		return f.Fault(scan.ErrBadRow, line, "%.40q has no arrow; write an edge as a -> b", names[0])
	}
	if slices.Contains(names, "") {
		return f.Fault(scan.ErrBadRow, line, "an arrow needs a name at each end")
	}
	for i, arrow := range arrows {
		from, to, heads := names[i], names[i+1], headsOf(arrow)
		if heads.Backward && !heads.Forward {
			from, to = to, from
		}
		err := f.DeclareDirection(line, heads.IsHeadless())
		if err == nil {
			err = edges.Add(line, from, to)
		}
		if err == nil && heads.Forward && heads.Backward && !f.Undirected && from != to {
			err = edges.Add(line, to, from)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// nameWithTail matches a name and what may be a weight, a label or further names: "b 5", "b: calls", "b, c".
var nameWithTail = scan.LazyPattern(`^(.+?)(\s*[,:\[({].*|\s+[-+]?[\d.]+(\s.*)?)$`)

// checkArrowTargets fails at a last name that is another name with something after it.
func checkArrowTargets(f *table.File, lines []string) error {
	if f.Format != "" {
		return nil
	}
	leading := map[string]bool{}
	var lastNames []string
	for _, line := range lines {
		names, _ := splitAtArrows(line)
		for _, name := range names[:len(names)-1] {
			leading[name] = true
		}
		lastNames = append(lastNames, names[len(names)-1])
	}
	for _, name := range lastNames {
		parts := nameWithTail().FindStringSubmatch(name)
		if leading[name] || parts == nil || !leading[parts[1]] {
			continue
		}
		return f.Fault(scan.ErrAmbiguous, 0, "%.40q after an arrow may be one name, or %.40q and something else; %v if it is one name, "+
			"or %v and %v to read one word at each end",
			name, parts[1], message.Option("Format").Set("arrows"), message.Option("Source").To("1"), message.Option("Target").To("3"))
	}
	return nil
}
