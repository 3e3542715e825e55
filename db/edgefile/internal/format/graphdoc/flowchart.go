package graphdoc

import (
	"cmp"
	"html"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// flowchart is the reading of the statements of a Mermaid flowchart. One that makes edges is groups of
// nodes with links between them, and each link joins all nodes before it to all after it:
//
//	a[Text] & b -->|label| c -. label .-> d
//
// Vertices are named by their ids, and their text is the property "label".
type flowchart struct {
	*format.Document
	rest string
	line int64
	room int   // for further edges
	err  error // the first fault, at which the reading ends

	texts     map[string]string // by id, for all nodes so far
	linkIDs   map[string]bool
	subgraphs []string // their ids
	headless  []int    // the rows of the links without a head
	depth     int      // of open subgraphs
}

// flowLink is a link between nodes. An invisible one only moves them in the drawing.
type flowLink struct {
	format.Arrow
	invisible bool
	label     string
}

func readFlowchart(f *table.File, lines *scan.LineReader, statements string, line int64) error {
	c := &flowchart{
		Document: format.NewDocument(f, lines), rest: statements, line: line, room: 1<<20 + len(statements),
		texts: map[string]string{}, linkIDs: map[string]bool{},
	}
	for c.skip(" \t\n;"); c.rest != "" && c.err == nil; c.skip(" \t\n;") {
		c.readStatement()
	}
	if c.err != nil {
		return c.err
	}
	if c.depth > 0 {
		return f.Fault(scan.ErrBadFile, 0, "a subgraph has no end; is the file cut off?")
	}
	isNode := func(id string) bool {
		_, mentioned := c.texts[id]
		return mentioned
	}
	if at := slices.IndexFunc(c.subgraphs, isNode); at >= 0 {
		f.Notify(0, "the subgraph %.40q is used as a node, so it is a vertex of its own, with no edges to its members", c.subgraphs[at])
	}
	for _, id := range c.Vertices {
		if text := c.texts[id]; text != "" {
			c.Declarations = append(c.Declarations, format.VertexDeclaration{ID: id, Own: []scan.Attribute{{Name: "label", Value: text}}})
		}
	}
	if err := c.settleDirection(); err != nil {
		return err
	}
	return c.Emit()
}

// settleDirection makes a chart without arrows undirected. Among arrows, a link without a head ties a note
// to a node, and leads nowhere.
func (c *flowchart) settleDirection() error {
	if len(c.Rows) == 0 {
		return nil
	}
	hasArrows := len(c.headless) < len(c.Rows)
	if hasArrows && c.headless != nil && !c.Undirected {
		c.Notify(c.Rows[c.headless[0]].Line, "left out the links without a head, such as this one; %v to read all links, without directions",
			message.Option("Undirected").Set("true"))
		for _, at := range c.headless {
			c.Rows[at].Cells = nil
		}
		c.Rows = slices.DeleteFunc(c.Rows, func(r scan.Row) bool { return r.Cells == nil })
	}
	return c.DeclareDirection(0, !hasArrows)
}

// advance uses up n bytes, and returns them.
func (c *flowchart) advance(n int) string {
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	c.line += int64(strings.Count(taken, "\n"))
	return taken
}

func (c *flowchart) skip(characters string) {
	c.advance(len(c.rest) - len(strings.TrimLeft(c.rest, characters)))
}

func (c *flowchart) take(mark string) bool {
	found := strings.HasPrefix(c.rest, mark)
	if found {
		c.advance(len(mark))
	}
	return found
}

// until uses up and returns the text before a mark that is outside quotes, and uses up the mark.
func (c *flowchart) until(mark string) string {
	quoted := false
	for at := range len(c.rest) {
		if c.rest[at] == '"' {
			quoted = !quoted
		}
		if !quoted && strings.HasPrefix(c.rest[at:], mark) {
			return c.advance(at + len(mark))[:at]
		}
	}
	c.fail(c.line, "%.40q is never closed by %s", c.restOfLine(), mark)
	return ""
}

func (c *flowchart) restOfLine() string {
	line, _, _ := strings.Cut(c.rest, "\n")
	return line
}

// fail keeps the first fault, and drops the rest of the text, so that no caller has to check.
func (c *flowchart) fail(line int64, format string, args ...any) {
	c.err, c.rest = cmp.Or(c.err, c.Fault(scan.ErrBadFile, line, format, args...)), ""
}

func (c *flowchart) unexpected(wanted string) {
	c.fail(c.line, "not a valid flowchart: %.40q stands where %s should", c.restOfLine(), wanted)
}

var (
	// flowSetting matches a statement that only changes the drawing, up to its end.
	flowSetting = scan.LazyPattern(`^(%%\{(?:%?[^%])*\}%%|%%.*|acc(Title|Descr)[ \t]*:.*|accDescr\s*\{[^}]*\}|direction[ \t]+(TB|TD|BT|RL|LR)\b|` +
		`(style|classDef|class|linkStyle|click)[ \t]+[^-=&~<\s]("[^"\n]*"|;[ \t]*[\w-]+:[^:]|[^;\n])*)`)
	subgraphOpening = scan.LazyPattern(`^subgraph(?:[ \t]+([^\n;\["]*)(?:"[^"]*"|\[[^"\]\n]*(?:"[^"]*")?[^\]\n]*\]|[^;\n])*|[;\n])`)
	subgraphEnd     = scan.LazyPattern(`^end[ \t]*([;\n]|%%.*|$)`)

	linkID      = scan.LazyPattern(`^([^\s"@]{1,200})@[-=<~.xo]`)
	wholeLink   = scan.LazyPattern(`^[<xo]?(--+[-xo>]|==+[=xo>]|-?\.+-[xo>]?|~~~+)`)
	linkAndText = scan.LazyPattern(`^[<xo]?(?:--(\s*"[^"]*"\s*|(?s:.+?))(--+[-xo>])|==(\s*"[^"]*"\s*|(?s:.+?))(==+[=xo>])|-\.(\s*"[^"]*"\s*|(?s:.+?))(-?\.+-[xo>]?))`)
	shapeLabel  = scan.LazyPattern(`(?:^|[,\s])label\s*:\s*("[^"]*"|'[^']*'|[^,\n]*)`)
	entityCode  = scan.LazyPattern(`#\w+;`)
)

func (c *flowchart) readStatement() {
	if setting := flowSetting().FindString(c.rest); setting != "" {
		c.advance(len(setting))
	} else if opening := subgraphOpening().FindStringSubmatch(c.rest); opening != nil {
		c.advance(len(opening[0]))
		c.subgraphs = append(c.subgraphs, strings.TrimSpace(opening[1]))
		c.depth++
	} else if end := subgraphEnd().FindString(c.rest); end == "" {
		c.readChain()
	} else if c.depth == 0 {
		c.fail(c.line, "this end closes no subgraph")
	} else {
		c.advance(len(end))
		c.depth--
	}
}

func (c *flowchart) readChain() {
	for sources := c.readNodes(); c.err == nil && !c.atEndOfChain(); {
		line := c.line
		link := c.readLink()
		c.skip(" \t\n")
		targets := c.readNodes()
		if c.err == nil && !link.invisible {
			c.err = c.join(line, sources, targets, link)
		}
		sources = targets
	}
}

// atEndOfChain looks past the end of the line, since a link may start the next.
func (c *flowchart) atEndOfChain() bool {
	if !strings.HasPrefix(c.rest, "\n") {
		return c.rest == "" || c.rest[0] == ';' || strings.HasPrefix(c.rest, "%%")
	}
	c.skip(" \t\n")
	return !startsLink(strings.TrimPrefix(c.rest, "<"))
}

func startsLink(text string) bool {
	return slices.Contains([]string{"--", "-.", "==", "~~"}, text[:min(2, len(text))])
}

func (c *flowchart) readNodes() (ids []string) {
	for more := true; more; more = c.take("&") {
		c.skip(" \t")
		id := c.readID()
		if id == "" {
			c.unexpected("a node")
		}
		text := c.readShape()
		if c.take(":::") {
			c.readID()
		}
		c.skip(" \t")
		if c.linkIDs[id] { // the settings of a link look like those of a node
			continue
		}
		if _, known := c.texts[id]; !known {
			c.Vertices = append(c.Vertices, id)
		}
		c.texts[id] = cmp.Or(text, c.texts[id])
		ids = append(ids, id)
	}
	return ids
}

func (c *flowchart) readID() string {
	end := 0
	for ; end < len(c.rest); end++ {
		rest := c.rest[end:]
		if strings.IndexByte(" \t\n;[](){}<>|\"", rest[0]) >= 0 || startsLink(rest) || strings.HasPrefix(rest, ":::") || strings.HasPrefix(rest, "@{") {
			break
		}
	}
	return c.advance(end)
}

// nodeShapes has the brackets around a node's text, each before those that it starts with.
var nodeShapes = [][2]string{
	{"(((", ")))"}, {"((", "))"}, {"([", "])"}, {"(", ")"}, {"[[", "]]"}, {"[(", ")]"}, {"[", "]"}, {"{{", "}}"}, {"{", "}"}, {">", "]"},
}

// readShape returns the text of the node whose id has been read, if it has any.
func (c *flowchart) readShape() string {
	if c.take("@{") {
		if label := shapeLabel().FindStringSubmatch(c.until("}")); label != nil {
			return flowText(format.UnquotedName(label[1]))
		}
		return ""
	}
	c.skip(" \t")
	for _, shape := range nodeShapes {
		if !c.take(shape[0]) {
			continue
		}
		line := c.line
		text := c.until(shape[1])
		if strings.Contains(text, "\n") && !strings.Contains(text, `"`) && strings.Contains(text, shape[0]) {
			c.fail(line, "a node's %s is not closed by %s", shape[0], shape[1])
		}
		isSlanted := len(text) >= 2 && strings.Trim(text[:1]+text[len(text)-1:], `/\`) == ""
		if shape[0] == "[" && isSlanted {
			text = text[1 : len(text)-1]
		}
		return flowText(text)
	}
	return ""
}

// flowText takes off quotes and Markdown's backticks, and spells out codes such as #quot; and #35;.
func flowText(text string) string {
	text = strings.TrimSpace(text)
	for _, quote := range []string{`"`, "`"} {
		if len(text) >= 2 && strings.HasPrefix(text, quote) && strings.HasSuffix(text, quote) {
			text = text[1 : len(text)-1]
		}
	}
	return entityCode().ReplaceAllStringFunc(text, func(code string) string {
		entity := "&" + code[1:]
		if code[1]-'0' <= 9 {
			entity = "&" + code
		}
		if plain := html.UnescapeString(entity); plain != entity {
			return plain
		}
		return code
	})
}

func (c *flowchart) readLink() (link flowLink) {
	if !startsLink(c.rest) {
		if id := linkID().FindStringSubmatch(c.rest); id != nil {
			c.linkIDs[id[1]] = true
			c.advance(len(id[1]) + 1)
		}
	}
	written := wholeLink().FindString(c.rest)
	if written == "" {
		parts := linkAndText().FindStringSubmatch(c.rest)
		if parts == nil {
			c.unexpected("a link such as -->")
			return link
		}
		written, link.label = parts[0], flowText(parts[1]+parts[3]+parts[5])
	}
	c.advance(len(written))
	tail, head := written[:1], written[len(written)-1:]
	link.Forward = strings.ContainsAny(head, ">xo")
	areAlike := tail == head || tail+head == "<>" // of unlike ends, Mermaid draws only the last
	link.Backward = strings.ContainsAny(tail, "<xo") && (!link.Forward || areAlike)
	link.invisible = strings.HasSuffix(written, "~")
	c.skip(" \t")
	if c.take("|") {
		link.label = flowText(c.until("|"))
	}
	return link
}

func (c *flowchart) join(line int64, sources, targets []string, link flowLink) error {
	c.room -= len(sources) * len(targets)
	if c.room < 0 {
		return c.Fault(scan.ErrBadFile, line, "links between groups stand for over a million more edges than the file has bytes")
	}
	if link.Backward && !link.Forward {
		sources, targets = targets, sources
	}
	attributes := scan.Filled(scan.Attribute{Name: "label", Value: link.label})
	var err error
	for i := 0; i < len(sources)*len(targets) && err == nil; i++ {
		from, to := sources[i/len(targets)], targets[i%len(targets)]
		if link.IsHeadless() {
			c.headless = append(c.headless, len(c.Rows))
		}
		err = c.AddEdge(line, from, to, attributes...)
		if err == nil && link.Forward && link.Backward && !c.Undirected && from != to {
			err = c.AddEdge(line, to, from, attributes...)
		}
	}
	return err
}
