package jsondoc

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// keyAsSource as [Options.Source] says that an object maps each vertex to its successors.
const keyAsSource = "key"

// mapReader returns the reader of an object that maps each vertex to its successors, or nil. Unless it
// is lenient, some successor must be a key too.
//
//	{"a": ["b"]}   {"a": {"b": 2.5}}   {"a": {"b": {"weight": 2.5}}}
func (d *jsonDocument) mapReader(v *jsonValue, lenient bool) func() error {
	inner := v.innerKinds()
	ofLists := v.holds&arrayKind != 0 && v.holdsOnly(arrayKind|nullKind) && inner&nestedKinds == 0
	ofMaps := v.holds == objectKind && inner&arrayKind == 0 && !v.holdsRecords()
	linked := v.pointsAtItself()
	if d.Side != nil || (!ofLists && !ofMaps) || (!linked && !lenient) || d.leadsInto(v) {
		return nil
	}
	return func() error {
		told := d.Source == keyAsSource
		mayBeTable := v.isColumnwise() && (ofLists || v.size < 2 || slices.Equal(v.parts[0].names(), v.parts[1].names()))
		switch {
		case told:
			d.Source = ""
		case mayBeTable && ofMaps:
			return d.Fault(scan.ErrAmbiguous, 0, "%s may be the columns of a table, its rows, or vertices with their successors; "+
				"%v and %v to two columns, or %v for vertices",
				table.Excerpt(v.names()), message.Option("Source").Set(), message.Option("Target"), message.Option("Source").To(keyAsSource))
		case linked || inner == 0 || len(v.parts) < v.size:
		case mayBeTable && v.size >= 2:
			return d.Fault(scan.ErrAmbiguous, 0, "%s may be the columns of a table, or vertices with their successors; %v and %v to two columns, or %v for vertices",
				table.Excerpt(v.names()), message.Option("Source").Set(), message.Option("Target"), message.Option("Source").To(keyAsSource))
		case !slices.ContainsFunc(v.parts, func(part *jsonValue) bool { return len(part.parts) < part.size }):
			d.Notify(0, "%s are read as vertices, though none is a successor", table.Excerpt(v.names()))
		}
		return d.readSuccessors(v, mayBeTable || v.listsAllPairs())
	}
}

// listsAllPairs reports whether each member has as many successors as there are others, and at least two.
func (v *jsonValue) listsAllPairs() bool {
	return !slices.ContainsFunc(v.parts, func(part *jsonValue) bool { return part.size < max(2, v.size-1) })
}

// holdsRecords reports whether there is an array of objects at any depth, which makes a map a wrapper.
func (v *jsonValue) holdsRecords() bool {
	return (v.kind == arrayKind && v.holds&objectKind != 0) || slices.ContainsFunc(v.parts, (*jsonValue).holdsRecords)
}

// pointsAtItself reports whether some member's name is among the successors in the outline.
func (v *jsonValue) pointsAtItself() bool {
	keys := map[string]bool{}
	for _, part := range v.parts {
		keys[part.name] = true
	}
	for _, part := range v.parts {
		for _, successor := range part.parts {
			name := successor.text
			if part.kind == objectKind {
				name = successor.name
			}
			if keys[name] && (part.kind == objectKind || name != "") {
				return true
			}
		}
	}
	return false
}

// readSuccessors takes 0 for no edge only in a matrix. A map that leaves out other pairs has no reason to list such a one.
func (d *jsonDocument) readSuccessors(v *jsonValue, isMatrix bool) error {
	edges := d.newJSONEdges()
	zeros := 0
	err := d.each(v, func(number int64, name string, text json.RawMessage) error {
		if err := d.addVertex(number, name, nil); err != nil {
			return err
		}
		if text[0] != '{' {
			return edges.addList(number, jsonString(name), text)
		}
		successors, err := parseObject(d.File, number, text)
		for _, successor := range slices.Sorted(maps.Keys(successors)) {
			value := string(successors[successor])
			if value == "false" || (isMatrix && amounttext.IsZero(value)) {
				zeros++
				continue
			}
			for _, attributes := range parallelEdges(successors[successor]) {
				if err := edges.addEdge(number, jsonString(name), jsonString(successor), attributes); err != nil {
					return err
				}
			}
		}
		return err
	})
	if zeros > 0 {
		d.Notify(0, "%d successors with the value 0 or false are no edges", zeros)
	}
	return edges.finishAfter(err)
}

// parallelEdges returns the attributes of each edge that the value under a successor stands for.
// networkx numbers those of a multigraph.
func parallelEdges(value json.RawMessage) (edges []jsonObject) {
	switch jsonKindOf(value[0]) {
	case numberKind:
		return []jsonObject{{"weight": value}}
	case stringKind:
		return []jsonObject{{"label": value}}
	}
	attributes := partsOf(value)
	for _, key := range slices.Sorted(maps.Keys(attributes)) {
		if attributes[key][0] != '{' || strings.Trim(key, "0123456789") != "" {
			return []jsonObject{attributes}
		}
		edges = append(edges, partsOf(attributes[key]))
	}
	if edges == nil {
		return []jsonObject{attributes}
	}
	return edges
}

// groupedEdgesReader returns the reader of an object that lists under each vertex the edges that leave it, or nil.
// An edge need not repeat its source.
//
//	{"a": [{"source": "a", "target": "b"}], "b": [{"target": "a"}]}
func (d *jsonDocument) groupedEdgesReader(v *jsonValue) func() error {
	if v.kind != objectKind || v.holds != arrayKind || v.size < 2 || v.innerKinds() != objectKind || d.Source != "" || d.Target != "" {
		return nil
	}
	keys := v.names()
	source, target, isLinked := "source", "", false
	for _, list := range v.parts {
		for _, edge := range list.parts {
			names := edge.names()
			from, to := table.EndColumn(table.SourceRole, names), table.EndColumn(table.TargetRole, names)
			if to < 0 || (from >= 0 && edge.parts[from].text != list.name) {
				return nil
			}
			if from >= 0 {
				source = names[from]
			}
			target = names[to]
			isLinked = isLinked || from >= 0 || slices.Contains(keys, edge.parts[to].text)
		}
	}
	if !isLinked {
		return nil
	}
	return func() error { return d.readGroupedEdges(v, source, target) }
}

func (d *jsonDocument) readGroupedEdges(v *jsonValue, source, target string) error {
	edges := d.newJSONEdges()
	return edges.finishAfter(d.each(v, func(number int64, name string, list json.RawMessage) error {
		if err := d.addVertex(number, name, nil); err != nil {
			return err
		}
		for _, item := range itemsOf(list) {
			edge := partsOf(item)
			to := edge[target]
			delete(edge, source)
			delete(edge, target)
			if err := edges.addEdge(number, jsonString(name), to, edge); err != nil {
				return err
			}
		}
		return nil
	}))
}
