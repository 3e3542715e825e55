package jsondoc

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// jsonEdges takes the edges of a document whose layout gives their ends, as rows with a source and a target.
type jsonEdges struct {
	document *jsonDocument
	rows     *jsonTable
}

func (d *jsonDocument) newJSONEdges() jsonEdges {
	if d.Source == "" && d.Target == "" {
		d.Source, d.Target = "source", "target"
	}
	return jsonEdges{d, newJSONTable(d.File)}
}

// add takes an edge and tolerates a bad one. attributes may be nil, and is changed.
func (e jsonEdges) add(number int64, from, to json.RawMessage, attributes jsonObject) error {
	if attributes == nil {
		attributes = jsonObject{}
	}
	attributes["source"], attributes["target"] = from, to
	return e.document.Tolerate(e.rows.addObject(number, attributes))
}

// addList takes an edge to each item of an array, which may be absent or null.
func (e jsonEdges) addList(number int64, from, list json.RawMessage) error {
	if list != nil && jsonKindOf(list[0])&(arrayKind|nullKind) == 0 {
		return e.document.Fault(scan.ErrBadRow, number, "the successors of %.40s are not an array: %.40q", from, list)
	}
	for _, to := range itemsOf(list) {
		if err := e.add(number, from, to, nil); err != nil {
			return err
		}
	}
	return nil
}

// finishAfter hands on the last edges and all vertices, unless reading them has failed.
func (e jsonEdges) finishAfter(err error) error {
	if err != nil {
		return err
	}
	if err := e.rows.finish(); err != nil {
		return err
	}
	d := e.document
	d.Graph.Declared = append(d.Graph.Declared, d.graph.Vertices...)
	d.graph.EmitVertexProperties(func(id string) string { return id })
	return nil
}

// addVertex declares a vertex. Those of the members that are not nested become its properties.
func (d *jsonDocument) addVertex(number int64, name string, members jsonObject) error {
	if name == "" || len(name) > db.MaxNameLength {
		return d.Fault(scan.ErrBadRow, number, "a vertex has no name, or one longer than %d bytes", db.MaxNameLength)
	}
	d.graph.Vertices = append(d.graph.Vertices, name)
	var properties []table.Attribute
	for _, property := range slices.Sorted(maps.Keys(members)) {
		if value := members.text(property); value != "" {
			properties = append(properties, table.Attribute{Name: property, Value: value})
		}
	}
	if properties != nil {
		d.graph.DescribeVertex(format.VertexDeclaration{Line: number, ID: name, Own: properties})
	}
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
