package jsondoc

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// newJSONEdges returns the table for a layout that gives the ends of its edges, as rows with a source and a target.
func (d *jsonDocument) newJSONEdges() *jsonTable {
	if d.Source == "" && d.Target == "" {
		d.Source, d.Target = "source", "target"
	}
	return newJSONTable(d.File)
}

// addEdge takes an edge and tolerates a bad one. attributes may be nil, and is changed.
func (j *jsonTable) addEdge(number int64, from, to json.RawMessage, attributes jsonObject) error {
	if attributes == nil {
		attributes = jsonObject{}
	}
	attributes["source"], attributes["target"] = from, to
	return j.Tolerate(j.addObject(number, attributes))
}

// addList takes an edge to each item of an array, which may be absent or null.
func (j *jsonTable) addList(number int64, from, list json.RawMessage) error {
	if list != nil && jsonKindOf(list[0])&(arrayKind|nullKind) == 0 {
		return j.Fault(scan.ErrBadRow, number, "the successors of %.40s are not an array: %.40q", from, list)
	}
	for _, to := range itemsOf(list) {
		if err := j.addEdge(number, from, to, nil); err != nil {
			return err
		}
	}
	return nil
}

// addVertex declares a vertex. Those of the members that are not nested become its properties.
func (d *jsonDocument) addVertex(number int64, name string, members jsonObject) error {
	if err := d.DeclareVertex(number, name); err != nil {
		return err
	}
	d.graph.AddVertex(format.VertexDeclaration{Line: number, ID: name, Own: scan.Filled(members.attributes(slices.Sorted(maps.Keys(members))...)...)}, "")
	return nil
}

// only returns those of the named members that the object has.
func (o jsonObject) only(names ...string) jsonObject {
	chosen := jsonObject{}
	for _, name := range names {
		if value, has := o[name]; has {
			chosen[name] = value
		}
	}
	return chosen
}
