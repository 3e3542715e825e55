package jsondoc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// As [Options.Source], these say what the numbers at the ends of edges are.
const (
	endsByID       = "id"
	endsByPosition = "position"
)

// nodeLink is the reading of a list of nodes and a list of edges, as networkx, D3, Cytoscape, vis.js,
// graphology and the JSON Graph Format have them. Cytoscape may have both in one list.
type nodeLink struct {
	*jsonDocument
	root, nodes, edges *jsonValue

	ends       [2]string // the members of an edge that hold them; empty if the table must find them
	names      []string  // of the nodes, by position
	declared   map[string]bool
	byPosition bool
}

// nodeLinkReader returns the reader of a value in such a layout, or nil.
func (d *jsonDocument) nodeLinkReader(v *jsonValue) func() error {
	n := &nodeLink{jsonDocument: d, root: v, declared: map[string]bool{}}
	if v.holds == arrayKind && v.innerKinds()&nestedKinds == 0 && v.pointsAtItself() {
		return nil // lists of successors, of vertices that may be called nodes and edges
	}
	lists := cmp.Or(v.member("elements", nestedKinds), v)
	if isCytoscapeList(d.File, lists) {
		n.nodes, n.edges = lists, lists
		return n.read
	}
	n.nodes = cmp.Or(lists.member("nodes", nestedKinds), lists.member("vertices", nestedKinds))
	if adjacency := v.member("adjacency", arrayKind); adjacency != nil && n.nodes != nil && adjacency.holdsOnly(arrayKind) && adjacency.innerKinds()&^objectKind == 0 {
		return func() error { return n.readAdjacency(adjacency) }
	}
	links, edges := lists.member("links", arrayKind), lists.member("edges", arrayKind)
	if links != nil && edges != nil && links.size > 0 && edges.size > 0 {
		return nil // an option must choose
	}
	n.edges = cmp.Or(links, edges)
	if edges != nil && edges.size > 0 {
		n.edges = edges
	}
	if n.edges == nil || !n.edges.holdsOnly(nestedKinds) {
		return nil
	}
	if n.nodes == nil && v.member("directed", truthKind) == nil && !isCytoscapeList(d.File, n.edges) {
		return nil
	}
	return n.read
}

// isCytoscapeList reports whether a value is an array of elements, which keep what matters under "data".
func isCytoscapeList(f *table.File, v *jsonValue) bool {
	if v.kind != arrayKind || len(v.parts) == 0 || f.Side != nil || wantsPaths(f) || fits(f, v.innerNames()) {
		return false
	}
	data := v.parts[0].member("data", objectKind)
	return data.member("id", plainKinds) != nil || data.member("source", plainKinds) != nil
}

// unwrapped returns an element's members together with those that a wrapper holds for it.
func unwrapped(element jsonObject) jsonObject {
	if partsOf(element["data"])["id"] != nil && element["id"] == nil { // the rest is Cytoscape's state of the drawing
		element = element.only("data", "group")
		if group := element.text("group"); group != "" {
			element[cytoscapeGroup] = element["group"]
			delete(element, "group")
		}
	}
	for _, wrapper := range []string{"data", "attributes", "metadata"} {
		if value := element[wrapper]; value == nil || value[0] != '{' {
			continue
		}
		for name, value := range partsOf(element[wrapper]) {
			if element[name] == nil {
				element[name] = value
			}
		}
	}
	return element
}

// cytoscapeGroup is where unwrapped puts an element's group, apart from a "group" among its data.
const cytoscapeGroup = "\x00group"

// eachElement visits the nodes or the edges. A node that is only a name has it as its id, and an edge
// that is an array has its ends first.
func (n *nodeLink) eachElement(edges bool, visit func(number int64, element jsonObject) error) error {
	list := n.nodes
	if edges {
		list = n.edges
	}
	return n.each(list, func(number int64, key string, text json.RawMessage) error {
		element := jsonObject{"id": text}
		if items := itemsOf(text); edges && len(items) >= 2 {
			element = tupleAsEdge(items)
		} else if text[0] == '{' || edges {
			members, err := parseObject(n.File, number, text)
			if err != nil {
				return err
			}
			element = unwrapped(members)
		}
		if key != "" {
			element["id"] = jsonString(key)
		}
		for _, member := range []string{"id", "source", "target"} {
			if value := element[member]; value != nil {
				element[member] = asName(value)
			}
		}
		group := element.text(cytoscapeGroup)
		delete(element, cytoscapeGroup)
		isEdge := group == "edges" || (group == "" && element["source"] != nil && element["target"] != nil)
		if n.nodes == n.edges && isEdge != edges {
			return nil
		}
		return visit(number, element)
	})
}

// tupleAsEdge reads two ends, and after them attributes, a weight or a label.
func tupleAsEdge(items []json.RawMessage) jsonObject {
	edge := jsonObject{}
	if len(items) > 2 {
		edge = parallelEdges(items[2])[0]
	}
	edge["source"], edge["target"] = items[0], items[1]
	return edge
}

// survey is eachElement for a pass before the one that reads, which will report the bad rows.
func (n *nodeLink) survey(edges bool, visit func(element jsonObject)) error {
	skip, summary := n.SkipBadRows, n.Summary
	n.SkipBadRows = true
	defer func() { n.SkipBadRows, n.Summary = skip, summary }()
	return n.eachElement(edges, func(_ int64, element jsonObject) error {
		visit(element)
		return nil
	})
}

func (n *nodeLink) read() error {
	told := ""
	if n.Target == "" && (n.Source == endsByID || n.Source == endsByPosition) {
		told, n.Source = n.Source, ""
	}
	if err := n.readNodes(); err != nil {
		return err
	}
	if err := n.judgeEnds(told); err != nil {
		return err
	}
	defer asUnordered(n.File)()
	if n.ends[table.SourceRole] != "" {
		n.Source, n.Target = n.ends[table.SourceRole], n.ends[table.TargetRole]
	}
	edges := newJSONTable(n.File)
	if n.edges.size == 0 {
		return edges.finishAfter(n.declareDirectionOf(0, nil))
	}
	return edges.finishAfter(n.eachElement(true, func(number int64, edge jsonObject) error {
		if err := n.declareDirectionOf(number, edge); err != nil {
			return err
		}
		if err := n.nameEndsOf(number, edge); err != nil {
			return err
		}
		return edges.addObject(number, edge)
	}))
}

// declareDirectionOf heeds what the edge says, or else the graph. If neither says anything, edges are directed.
func (n *nodeLink) declareDirectionOf(number int64, edge jsonObject) error {
	own := edge.text("directed")
	options := n.root.member("options", objectKind)
	switch {
	case own == "true" || own == "false":
		return n.DeclareDirection(number, own == "false")
	case edge.text("undirected") == "true" || n.root.says("directed", "false") || options.says("type", "undirected"):
		return n.DeclareDirection(number, true)
	case n.root.says("directed", "true") || options != nil || n.Graph.UndirectedIn == n.Summary.Name:
		return n.DeclareDirection(number, false)
	}
	return nil
}

// readNodes declares the nodes. They are named by the first usual member that all of them have and that
// keeps them apart, or else by their positions.
func (n *nodeLink) readNodes() error {
	usual := []string{"id", "key", "name", "label"}
	values := make([][]string, len(usual))
	err := n.survey(false, func(node jsonObject) {
		for at, member := range usual {
			values[at] = append(values[at], node.text(member))
		}
	})
	if err != nil {
		return err
	}
	chosen := slices.IndexFunc(values, func(names []string) bool {
		return !slices.Contains(names, "") && len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
	})
	if slices.ContainsFunc(values[0], func(id string) bool { return id != "" }) {
		chosen = 0
	}
	if n.nodes != nil {
		n.names = make([]string, n.nodes.size)
	}
	return n.eachElement(false, func(number int64, node jsonObject) error {
		name := strconv.FormatInt(number-1, 10)
		if chosen >= 0 {
			name = node.text(usual[chosen])
			delete(node, usual[chosen])
		}
		n.names[number-1], n.declared[name] = name, true
		return n.addVertex(number, name, node)
	})
}

// endOf returns an end as it is written. D3 puts the node itself there once a simulation has run.
func endOf(edge jsonObject, member string) json.RawMessage {
	node := partsOf(edge[member])
	for _, name := range []string{"id", "index", "name"} {
		if node[name] != nil {
			return node[name]
		}
	}
	return edge[member]
}

// nodeAt returns the name of the node whose position an end is, or "".
func (n *nodeLink) nodeAt(end json.RawMessage) string {
	position, err := strconv.Atoi(string(end))
	if err != nil || position < 0 || position >= len(n.names) {
		return ""
	}
	return n.names[position]
}

// judgeEnds finds the members that hold the ends, and whether these are ids or positions.
func (n *nodeLink) judgeEnds(told string) error {
	pairs := [][2]string{{"source", "target"}, {"from", "to"}}
	if n.Source != "" || n.Target != "" {
		pairs = [][2]string{{cmp.Or(n.Source, "source"), cmp.Or(n.Target, "target")}}
	}
	stranger, allPositions, differ := "", true, false
	err := n.survey(true, func(edge jsonObject) {
		for _, pair := range pairs {
			if n.ends[table.SourceRole] == "" && edge[pair[0]] != nil && edge[pair[1]] != nil {
				n.ends = pair
			}
		}
		for _, member := range n.ends {
			end := endOf(edge, member)
			id, _ := jsonCell(end)
			if id == "" {
				continue
			}
			if !n.declared[id] {
				stranger = cmp.Or(stranger, id)
			}
			allPositions = allPositions && n.nodeAt(end) != ""
			differ = differ || n.nodeAt(end) != id
		}
	})
	if err != nil {
		return err
	}
	// networkx writes ids since its version 2, and had given up positions long before it called the list "edges".
	isNetworkx := n.root.member("multigraph", truthKind) != nil
	switch {
	case told != "":
		n.byPosition = told == endsByPosition
	case allPositions && stranger != "" && slices.ContainsFunc(n.names, amounttext.IsNumber):
		n.byPosition = true
		n.Notify(0, "the ends are read as positions among the nodes, since no node has the id %s; %v if they are ids",
			stranger, message.Option("Source").Set(endsByID))
	case allPositions && stranger != "":
		n.byPosition = true
	case allPositions && differ && !isNetworkx:
		return n.Fault(scan.ErrAmbiguous, 0, "the ends may be the ids of nodes or their positions; %v", message.Option("Source").Set(endsByID, endsByPosition))
	case allPositions && differ && n.edges.name != "edges":
		n.Notify(0, "the ends are read as ids of nodes, but could be their positions; %v", message.Option("Source").Set(endsByID, endsByPosition))
	case stranger != "" && len(n.names) > 0:
		n.Notify(0, "some ends, such as %.40q, are not among the nodes, and are read as further vertices", stranger)
	}
	return nil
}

// nameEndsOf puts the names of the nodes at the ends of an edge.
func (n *nodeLink) nameEndsOf(number int64, edge jsonObject) error {
	for _, member := range n.ends {
		end := endOf(edge, member)
		if end == nil {
			continue
		}
		if n.byPosition {
			name := n.nodeAt(end)
			if name == "" {
				return n.Fault(scan.ErrBadRow, number, "%.40s is not the position of a node, from 0 to %d", end, len(n.names)-1)
			}
			end = jsonString(name)
		}
		edge[member] = end
	}
	return nil
}

// asName spells an array as the tuple that networkx had for a node: (0, 'a'). Any other value stays.
func asName(value json.RawMessage) json.RawMessage {
	if value[0] != '[' {
		return value
	}
	var name strings.Builder
	decoder := json.NewDecoder(bytes.NewReader(value))
	decoder.UseNumber()
	isFirst := true
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		if !isFirst && token != json.Delim(']') {
			name.WriteString(", ")
		}
		isFirst = token == json.Delim('[')
		switch token := token.(type) {
		case json.Delim:
			name.WriteString(strings.NewReplacer("[", "(", "]", ")").Replace(token.String()))
		case string:
			name.WriteString("'" + strings.ReplaceAll(token, "'", `\'`) + "'")
		default:
			fmt.Fprint(&name, token)
		}
	}
	return jsonString(name.String())
}

// readAdjacency reads networkx's adjacency_data, which has a list of neighbors for each node.
// An undirected edge is in the lists of both its ends.
func (n *nodeLink) readAdjacency(adjacency *jsonValue) error {
	if err := n.readNodes(); err != nil {
		return err
	}
	if adjacency.size != len(n.names) {
		return n.Fault(scan.ErrBadFile, 0, "there are %d nodes and %d lists of neighbors; each node needs one", len(n.names), adjacency.size)
	}
	if err := n.declareDirectionOf(0, nil); err != nil {
		return err
	}
	isUndirected := n.root.says("directed", "false")
	done := map[string]bool{}
	edges := n.newJSONEdges()
	return edges.finishAfter(n.each(adjacency, func(number int64, _ string, list json.RawMessage) error {
		name := n.names[number-1]
		for _, item := range itemsOf(list) {
			edge := partsOf(item)
			if edge["id"] == nil {
				return n.Fault(scan.ErrBadRow, number, "a neighbor has no id")
			}
			neighbor := asName(edge["id"])
			delete(edge, "id")
			if other, _ := jsonCell(neighbor); done[other] {
				continue
			}
			if err := edges.addEdge(number, jsonString(name), neighbor, edge); err != nil {
				return err
			}
		}
		done[name] = isUndirected
		return nil
	}))
}
