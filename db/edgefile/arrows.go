package edgefile

import (
	"slices"
	"strings"
)

// An arrow list has names with arrows between them, as in "Acme Ltd -> Beta Corp -> Acme Ltd".
// A list of single words around one kind of forward arrow is a table, and is read as one.

// An arrow with blanks around it is one for sure. Only a line without any is searched for one that touches its names.
var (
	spacedArrow   = lazyPattern(`[\s\p{Zs}](<?-+>|<?=+>|<-+|<==+|---?|[→⟶⇒➔➜←⟵⇐↔⟷⇔])(?:[\s\p{Zs}]|$)`)
	touchingArrow = lazyPattern(`(<?-+>|<?=+>|<-+|[→⟶⇒➔➜←⟵⇐↔⟷⇔])`)
)

func kindOfArrow(arrow string) arrowKind {
	forward, backward := strings.ContainsAny(arrow, ">→⟶⇒➔➜↔⟷⇔"), strings.ContainsAny(arrow, "<←⟵⇐↔⟷⇔")
	switch {
	case forward && backward:
		return twoWayArrow
	case forward:
		return forwardArrow
	case backward:
		return backwardArrow
	}
	return headlessArrow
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
		quoted := quotedLength(line)
		at := pattern.FindStringSubmatchIndex(line[quoted:])
		if at == nil || (len(arrows) > 0 && strings.Contains(line[quoted:quoted+at[2]], " # ")) {
			last, _, _ := strings.Cut(line[quoted:], " # ")
			last = strings.TrimSuffix(strings.TrimSpace(line[:quoted]+last), ";")
			return append(names, unquotedName(last)), arrows
		}
		names = append(names, unquotedName(line[:quoted+at[2]]))
		arrows = append(arrows, line[quoted+at[2]:quoted+at[3]])
		line = line[quoted+at[3]:]
	}
}

func mayHaveArrow(line string) bool {
	return strings.ContainsAny(line, "<>→⟶⇒➔➜←⟵⇐↔⟷⇔") || strings.Contains(line, "--")
}

// isArrowList wants arrows on most lines, and not within the cells of a table.
func isArrowList(c clues) bool {
	f := c.file
	if c.optionsSayTable() || !slices.ContainsFunc(f.contentLines(c.head, 3), mayHaveArrow) {
		return false
	}
	text, _ := c.wholeLines()
	lines := f.contentLines(text, mostSampled)
	words := splitter{file: &f.source, delimiter: blanks}
	withArrows, tabular, delimited, firstArrow := 0, 0, 0, ""
	for _, line := range lines {
		names, arrows := splitAtArrows(line)
		cells := words.alone(line).cells
		areNamesWithArrows := len(cells) > 1 && len(arrows) > 1 && !spacedArrow().MatchString(line)
		if len(arrows) == 0 || slices.Contains(names, "") || areNamesWithArrows {
			continue
		}
		if withArrows == 0 {
			firstArrow = arrows[0]
		}
		withArrows++
		if slices.ContainsFunc(names, holdsDelimiter) {
			delimited++
		}
		if len(cells) == 3 && cells[1] == firstArrow && isTableArrow(firstArrow) && !strings.HasSuffix(cells[2], ";") {
			tabular++
		}
	}
	hasHeader := len(lines) > 0 && !mayHaveArrow(lines[0]) && holdsDelimiter(lines[0])
	return 2*withArrows > len(lines) && tabular < withArrows && delimited < withArrows && !hasHeader
}

func isTableArrow(arrow string) bool {
	return slices.Contains([]string{"->", "-->", "=>", "→", "--"}, arrow)
}

func (f *file) readArrowList(lines *lineReader) error {
	text, err := f.openingText(lines)
	if err != nil {
		return err
	}
	if err := f.checkArrowTargets(f.contentLines(text, mostSampled)); err != nil {
		return err
	}
	edges, err := f.newEdgeStream(nil)
	if err != nil {
		return err
	}
	first := true
	err = f.eachLine(lines, func(line string) error {
		names, arrows := splitAtArrows(line)
		isHeader := first && f.isArrowHeader(names)
		first = false
		if isHeader {
			f.notice(lines.number, "left out %s as a header; set Options.Format to arrows and Options.Header to false if it is an edge", excerpt(names))
			return nil
		}
		return f.addChain(edges, lines.number, names, arrows)
	})
	if err != nil {
		return err
	}
	return edges.table.finish()
}

func (f *file) isArrowHeader(names []string) bool {
	if f.Header != nil {
		return *f.Header
	}
	ends := strings.ToLower(strings.Join(names, " "))
	return ends == "source target" || ends == "from to"
}

func (f *file) addChain(edges *edgeStream, line int64, names, arrows []string) error {
	if len(arrows) == 0 {
		return f.fault(errBadRow, line, "%.40q has no arrow; write an edge as a -> b", names[0])
	}
	if slices.Contains(names, "") {
		return f.fault(errBadRow, line, "an arrow needs a name at each end")
	}
	for i, arrow := range arrows {
		from, to, kind := names[i], names[i+1], kindOfArrow(arrow)
		if kind == backwardArrow {
			from, to = to, from
		}
		err := f.declareDirection(line, kind == headlessArrow)
		if err == nil {
			err = edges.add(line, from, to)
		}
		if err == nil && kind == twoWayArrow && !f.Undirected && from != to {
			err = edges.add(line, to, from)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// nameWithTail matches a name and what may be a weight, a label or further names: "b 5", "b: calls", "b, c".
var nameWithTail = lazyPattern(`^(.+?)(\s*[,:\[({].*|\s+[-+]?[\d.]+(\s.*)?)$`)

// checkArrowTargets looks for a last name that is another name with something after it.
// That is an error if no line leads to the start of another, and else a notice.
func (f *file) checkArrowTargets(lines []string) error {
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
		const doubt = "%.40q after an arrow may be one name, or %.40q and something else; set Options.Format to arrows if it is one name, " +
			"or Options.Source to 1 and Options.Target to 3 to read one word at each end"
		if !slices.ContainsFunc(lastNames, func(name string) bool { return leading[name] }) {
			return f.fault(errAmbiguous, 0, doubt, name, parts[1])
		}
		f.notice(0, doubt, name, parts[1])
		break
	}
	return nil
}
