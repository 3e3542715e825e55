package lists

import (
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// networkx's write_multiline_adjlist gives a vertex and its degree, and then a line for each successor:
//
//	a 2
//	b {}
//	c {'weight': 3}
var (
	degreeLine    = scan.LazyPattern(`^(\([^()]*\)|\S+) (\d+)$`)
	successorLine = scan.LazyPattern(`^(\([^()]*\)|\S+) (\{.*\})$`)
)

// isMultiline reports whether the first vertex that has successors is followed by one.
func isMultiline(lines []string) bool {
	for at := 0; at+1 < len(lines); at++ {
		parts := degreeLine().FindStringSubmatch(lines[at])
		if parts == nil || parts[2] != "0" {
			return parts != nil && successorLine().MatchString(lines[at+1])
		}
	}
	return false
}

func (t *tupleList) readMultiline() error {
	source, due := "", 0
	err := t.EachLine(t.lines, func(line string) error {
		line = strings.Clone(strings.TrimSpace(line))
		if due == 0 {
			parts := degreeLine().FindStringSubmatch(line)
			if parts == nil {
				return t.Fault(scan.ErrBadFile, t.lines.Number, "%.40q stands where a vertex and its number of successors should", line)
			}
			source = parts[1]
			due, _ = strconv.Atoi(parts[2]) // one that is too large shows at the end
			return t.DeclareVertex(t.lines.Number, source)
		}
		due--
		parts := successorLine().FindStringSubmatch(line)
		if parts == nil {
			return t.Fault(scan.ErrBadFile, t.lines.Number, "%.40q stands where a successor of %.40q and its dict should", line, source)
		}
		return t.addWithData(source, parts[1], parts[2])
	})
	if err == nil && due > 0 {
		return t.Fault(scan.ErrBadFile, t.lines.Number, "%.40q lacks %d successors; is the file cut off?", source, due)
	}
	return err
}
