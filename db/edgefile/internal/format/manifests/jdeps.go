package manifests

import (
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// jdeps prints the dependencies of archives, and below them, indented, those of packages or classes,
// each with the archive of its target. Java 8 gives the source a line of its own.
//
//	shop.jar -> java.base
//	   shop.oak      -> shop.elm      shop.jar
//	   shop.elm (shop.jar)
//	      -> shop.oak                 shop.jar
var (
	jdepsDetail = scan.LazyPattern(`^\s+(?:(\S+)\s+)?-> (\S+)\s*(.*)$`)
	jdepsSource = scan.LazyPattern(`^\s+(\S+) \(.*\)\s*$`)
	// jdepsSign matches a line that no list of arrows has: it is indented, and its archive stands apart.
	jdepsSign = scan.LazyPattern(`(?m)^ +([\pL_$][\pL\d_$.-]* +)?-> [\pL_$][\pL\d_$.-]*(  +[\pL_]| \S+\.jar$| (java|jdk)\.\w| not found$)`)
)

// IsJdeps reports whether a text is what jdeps prints about packages or classes.
func IsJdeps(c format.Clues) bool {
	return strings.Contains(c.Head, " -> ") && !c.OptionsSayTable() && !strings.Contains(c.Head, "{") && jdepsSign().MatchString(c.Head)
}

// ReadJdeps reads the dependencies of packages or classes, and leaves out those of whole archives.
func ReadJdeps(f *table.File, lines *scan.LineReader) error {
	g := NewGraph(f, lines)
	source := ""
	err := f.EachLine(lines, func(line string) error {
		if heading := jdepsSource().FindStringSubmatch(line); heading != nil {
			source = strings.Clone(heading[1])
		}
		parts := jdepsDetail().FindStringSubmatch(strings.Clone(line))
		if parts == nil {
			return nil
		}
		if parts[1] != "" {
			source = parts[1]
		}
		g.addVertex(lines.Number, parts[2], release{}, scan.Attribute{Name: "archive", Value: strings.TrimSpace(parts[3])})
		g.depend(lines.Number, dependency{from: source, to: parts[2]}, "")
		return nil
	})
	if err != nil {
		return err
	}
	return g.emit()
}
