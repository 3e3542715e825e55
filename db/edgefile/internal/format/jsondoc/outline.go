package jsondoc

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// An outline keeps only the first parts of each value, so that its size does not grow with the document's.
const (
	mostOutlinedMembers = 1024 // of the document, and of its members
	mostOutlinedDeeper  = 128  // of any other object
	mostOutlinedItems   = 8    // of an array
	mostOutlined        = 1 << 18
	longestOutlinedText = 1 << 10
)

// jsonKind is a kind of value, or a set of them.
type jsonKind byte

const (
	objectKind jsonKind = 1 << iota
	arrayKind
	stringKind
	numberKind
	truthKind
	nullKind

	nestedKinds = objectKind | arrayKind
	plainKinds  = stringKind | numberKind | truthKind | nullKind
)

// jsonValue is the outline of a value, and says where its text is.
type jsonValue struct {
	name  string // as a member
	kind  jsonKind
	text  string // of a string, a number or a truth value
	start int64  // the offset of an object or an array
	size  int    // how many members or items it has
	holds jsonKind
	parts []*jsonValue // the first of them
}

// member returns the member of that name if it is of one of the kinds, or nil. v may be nil.
func (v *jsonValue) member(name string, kinds jsonKind) *jsonValue {
	if v == nil || v.kind != objectKind {
		return nil
	}
	for _, part := range v.parts {
		if part.name == name && part.kind&kinds != 0 {
			return part
		}
	}
	return nil
}

func (v *jsonValue) says(name, text string) bool {
	member := v.member(name, plainKinds)
	return member != nil && member.text == text
}

// holdsOnly reports whether all members or items, if there are any, are of the kinds.
func (v *jsonValue) holdsOnly(kinds jsonKind) bool { return v.holds&^kinds == 0 }

func (v *jsonValue) names() (names []string) {
	for _, part := range v.parts {
		names = append(names, part.name)
	}
	return names
}

// innerNames returns the names of the members of its parts.
func (v *jsonValue) innerNames() (names []string) {
	for _, part := range v.parts {
		if part.kind == objectKind {
			names = append(names, part.names()...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// innerKinds returns the kinds of the parts of its parts.
func (v *jsonValue) innerKinds() (kinds jsonKind) {
	for _, part := range v.parts {
		kinds |= part.holds
	}
	return kinds
}

// jsonCursor is a decoder that holds no more than one value of bounded size. After its first error it reads nothing.
type jsonCursor struct {
	*json.Decoder
	limit    *scan.TokenLimit
	outlined int
	err      error
}

func newJSONCursor(f *table.File, r io.Reader) *jsonCursor {
	limit := &scan.TokenLimit{Reader: r, Input: &f.Input}
	c := &jsonCursor{Decoder: json.NewDecoder(limit), limit: limit}
	c.UseNumber()
	return c
}

func (c *jsonCursor) token() (token json.Token) {
	if c.err == nil {
		c.limit.Taken = 0
		token, c.err = c.Token()
	}
	return token
}

// value returns the text of the next value.
func (c *jsonCursor) value() (text json.RawMessage) {
	if c.err == nil {
		c.limit.Taken = 0
		c.err = c.Decode(&text)
	}
	return text
}

// name returns that of the next member, or "" within an array.
func (c *jsonCursor) name(within jsonKind) (name string) {
	if within == objectKind {
		name, _ = c.token().(string) // the decoder allows nothing else
	}
	return name
}

func (c *jsonCursor) atEnd() bool {
	c.token()
	return errors.Is(c.err, io.EOF)
}

// each visits the members or items of the next value, and tolerates bad rows. It returns only an error of visit.
func (c *jsonCursor) each(kind jsonKind, visit func(number int64, name string, text json.RawMessage) error) (err error) {
	c.token()
	for number := int64(1); err == nil && c.err == nil && c.More(); number++ {
		if name, text := c.name(kind), c.value(); c.err == nil {
			err = c.limit.Input.Tolerate(visit(number, name, text))
		}
	}
	return err
}

// outline reads the next value and checks its syntax.
func (c *jsonCursor) outline(depth int) *jsonValue {
	if depth > scan.MaxDepth && c.err == nil {
		c.err = c.limit.Input.Fault(scan.ErrBadFile, 0, "values are nested more than %d deep", scan.MaxDepth)
	}
	c.outlined++
	switch token := c.token().(type) {
	case json.Delim:
		v := &jsonValue{kind: jsonKindOf(byte(token)), start: c.InputOffset() - 1}
		c.outlineParts(v, depth)
		return v
	case string:
		return &jsonValue{kind: stringKind, text: shortened(token)}
	case json.Number:
		return &jsonValue{kind: numberKind, text: shortened(token.String())}
	case bool:
		return &jsonValue{kind: truthKind, text: strconv.FormatBool(token)}
	}
	return &jsonValue{kind: nullKind}
}

func (c *jsonCursor) outlineParts(v *jsonValue, depth int) {
	most := mostOutlinedDeeper
	if v.kind == arrayKind {
		most = mostOutlinedItems
	} else if depth < 2 {
		most = mostOutlinedMembers
	}
	for ; c.err == nil && c.More(); v.size++ {
		name := c.name(v.kind)
		if v.size >= most || (depth > 0 && c.outlined > mostOutlined) {
			if text := c.value(); c.err == nil {
				v.holds |= jsonKindOf(text[0])
			}
		} else if part := c.outline(depth + 1); c.err == nil {
			part.name = shortened(name)
			v.holds |= part.kind
			v.parts = append(v.parts, part)
		}
	}
	c.token()
}

func shortened(text string) string {
	if len(text) > longestOutlinedText {
		return strings.Clone(text[:longestOutlinedText])
	}
	return text
}

// jsonKindOf returns the kind of a value by its first byte.
func jsonKindOf(first byte) jsonKind {
	switch first {
	case '{':
		return objectKind
	case '[':
		return arrayKind
	case '"':
		return stringKind
	case 't', 'f':
		return truthKind
	case 'n':
		return nullKind
	}
	return numberKind
}
