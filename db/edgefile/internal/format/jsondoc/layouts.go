package jsondoc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// jsonReading is one way to read a value of a document.
type jsonReading struct {
	path string // of the value; empty for the document itself
	sure bool   // it is a known layout, or has the columns that are needed
	read func() error
}

// chooseReading returns the one reading that the options or the document leave.
func (d *jsonDocument) chooseReading(root *jsonValue) (jsonReading, error) {
	if d.Sheet != "" {
		return d.namedReading(root)
	}
	all := d.readingsIn(root, "")
	for _, r := range all {
		leadsThere := func(option *string) bool {
			rest, has := strings.CutPrefix(*option, r.path+".")
			step, _, deeper := strings.Cut(rest, ".")
			return has && (!deeper || !amounttext.IsNumber(step)) // outputs.0.address leads to one item
		}
		if r.path != "" && slices.ContainsFunc(columnOptions(d.File), leadsThere) {
			return r, nil
		}
	}
	sure := slices.DeleteFunc(slices.Clone(all), func(r jsonReading) bool { return !r.sure })
	switch {
	case len(sure) > 0 && sure[0].path == "":
		return sure[0], nil
	case len(sure) > 0 && d.isRow(root):
		return jsonReading{}, d.Fault(scan.ErrAmbiguous, 0, "the object may be one row, or hold the rows in %.60q; %v for the first, or %v",
			sure[0].path, message.Option("Format").Set("jsonl"), message.Option("Sheet").To(fmt.Sprintf("%.60q", sure[0].path)))
	case root.kind == objectKind && (len(all) == 0 || d.isRow(root)):
		return jsonReading{read: d.readSequence}, nil
	case len(all) == 0:
		return jsonReading{}, d.Fault(scan.ErrBadFile, 0, "the JSON holds no rows: neither objects nor arrays")
	case len(all) == 1:
		return all[0], nil
	case len(sure) == 1 && d.Side != nil:
		d.Notify(0, "of %s, only %.60q is read", pathsOf(all), sure[0].path)
		return sure[0], nil
	case len(sure) == 1:
		d.Notify(0, "of %s, only %.60q is read; choose another with %v", pathsOf(all), sure[0].path, message.Option("Sheet"))
		return sure[0], nil
	case len(sure) > 1:
		all = sure
	}
	if _, ofVertices := d.VertexID(); ofVertices {
		return jsonReading{}, d.Fault(scan.ErrAmbiguous, 0, "the vertices may be in any of %s; %v to a path such as %.60s.id",
			pathsOf(all), message.Option("VertexID").Set(), all[0].path)
	}
	return jsonReading{}, d.Fault(scan.ErrAmbiguous, 0, "the rows may be in any of %s; choose one with %v", pathsOf(all), message.Option("Sheet"))
}

func (d *jsonDocument) namedReading(root *jsonValue) (jsonReading, error) {
	var found []jsonReading
	if v := valueAt(root, d.Sheet); v != nil {
		found = d.readingsOf(v, d.Sheet, true)
	}
	if len(found) == 1 {
		return found[0], nil
	}
	return jsonReading{}, d.Fault(scan.ErrBadOption, 0, "%v %q: the document has no table or graph there; it has %s",
		message.Option("Sheet"), d.Sheet, cmp.Or(pathsOf(d.readingsIn(root, "")), "none"))
}

// valueAt returns the outline at a path of members, or nil. The path "." is the value itself.
func valueAt(v *jsonValue, path string) *jsonValue {
	if path == "." {
		return v
	}
	if whole := v.member(path, nestedKinds); whole != nil {
		return whole
	}
	if at, err := strconv.Atoi(path); err == nil && v.kind == arrayKind && 0 <= at && at < len(v.parts) {
		return v.parts[at]
	}
	for _, part := range v.parts {
		if rest, has := strings.CutPrefix(path, part.name+"."); has && v.kind == objectKind {
			if found := valueAt(part, rest); found != nil {
				return found
			}
		}
	}
	return nil
}

func pathsOf(readings []jsonReading) string {
	var paths []string
	for _, r := range readings {
		paths = append(paths, cmp.Or(r.path, "."))
	}
	return table.Excerpt(paths)
}

func (d *jsonDocument) readingsIn(v *jsonValue, path string) []jsonReading {
	return d.readingsOf(v, path, path == "")
}

// readingsOf returns the reading of a value, or else those of the values in it. A map that shows
// nothing of a graph is taken for one only if it is meant: as the whole document, or by an option.
func (d *jsonDocument) readingsOf(v *jsonValue, path string, meant bool) (found []jsonReading) {
	if read := d.graphReader(v); read != nil {
		return []jsonReading{{path, true, read}}
	}
	if graphs := v.member("graphs", arrayKind); graphs != nil && graphs.size > 0 && d.graphReader(graphs.parts[0]) != nil { // the JSON Graph Format
		for at, graph := range graphs.parts {
			found = append(found, d.readingsIn(graph, strings.TrimPrefix(fmt.Sprintf("%s.graphs.%d", path, at), "."))...)
		}
		return found
	}
	if read, sure := d.tableReader(v, meant); read != nil {
		return []jsonReading{{path, sure, read}}
	}
	if v.kind != objectKind {
		return nil
	}
	if read := d.mapReader(v, false); read != nil {
		return []jsonReading{{path, true, read}}
	}
	for _, part := range v.parts {
		if part.name != "" {
			found = append(found, d.readingsIn(part, strings.TrimPrefix(path+"."+part.name, "."))...)
		}
	}
	if read := d.mapReader(v, true); read != nil && meant && found == nil {
		return []jsonReading{{path, false, read}}
	}
	return found
}

// graphReader returns the reader of a value that is a graph in a known layout, or nil.
func (d *jsonDocument) graphReader(v *jsonValue) func() error {
	modules := v.member("modules", arrayKind)
	switch {
	case d.Side != nil:
		return nil
	case v.says("bomFormat", "CycloneDX") || hasItemsWith(v.member("dependencies", arrayKind), "ref", "dependsOn"):
		return func() error { return d.readCycloneDX(v) }
	case v.member("spdxVersion", stringKind) != nil || hasItemsWith(v.member("relationships", arrayKind), "spdxElementId"):
		return func() error { return d.readSPDX2(v) }
	case isSPDX3(v):
		return func() error { return d.readSPDX3(v.member("@graph", arrayKind)) }
	case hasItemsWith(modules, "source", "dependencies"):
		return func() error { return d.readCruise(modules) }
	}
	for _, reader := range []func(*jsonValue) func() error{d.manifestReader, d.nodeLinkReader, d.groupedEdgesReader} {
		if read := reader(v); read != nil {
			return read
		}
	}
	return nil
}

func isSPDX3(v *jsonValue) bool {
	elements, context := v.member("@graph", arrayKind), v.member("@context", stringKind)
	return hasItemsWith(elements, "spdxId") || (elements != nil && context != nil && strings.Contains(context.text, "spdx"))
}

// hasItemsWith reports whether the first objects of an array, which may be nil, have these members among them.
func hasItemsWith(array *jsonValue, names ...string) bool {
	if array == nil {
		return false
	}
	has := array.innerNames()
	return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(has, name) })
}

// fits reports whether members of these names are what the table needs: its ends, or a side table's columns.
func fits(f *table.File, names []string) bool {
	if f.Side != nil {
		return f.Side.NamesColumns(names)
	}
	has := func(end table.Role) bool {
		spec := table.Column(&f.Settings, end)
		if spec == "" && table.EndColumns(end, names) != nil {
			return true
		}
		spec = cmp.Or(spec, f.Usual[end.String()])
		if parts := table.SplitSpec(spec); parts != nil && !slices.Contains(names, spec) {
			spec = parts[0]
		}
		outer, _, _ := strings.Cut(spec, ".")
		return spec != "" && (slices.Contains(names, spec) || (!amounttext.IsNumber(outer) && f.HasColumns(outer, names)))
	}
	return has(table.SourceRole) && has(table.TargetRole)
}

// isRow reports whether the document by itself is one row, as a file of JSON Lines with one line is.
func (d *jsonDocument) isRow(root *jsonValue) bool {
	var names []string
	for _, part := range root.parts {
		if part.kind != arrayKind || d.leadsIntoItem(part) {
			names = append(names, part.name)
		}
	}
	return root.kind == objectKind && fits(d.File, names)
}

// leadsIntoItem reports whether a wanted path goes through one item of an array, as outputs.0.address does.
func (d *jsonDocument) leadsIntoItem(array *jsonValue) bool {
	return slices.ContainsFunc(wantedPaths(d.File), func(path string) bool {
		rest, has := strings.CutPrefix(path, array.name+".")
		step, _, _ := strings.Cut(rest, ".")
		return has && amounttext.IsNumber(step)
	})
}
