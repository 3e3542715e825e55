package jsondoc

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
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

// jsonCursor is a decoder that holds no more than one value of bounded size.
type jsonCursor struct {
	*json.Decoder
	limit    *scan.TokenLimit
	outlined int
}

func newJSONCursor(f *table.File, r io.Reader) *jsonCursor {
	limit := &scan.TokenLimit{Reader: r, Input: &f.Input}
	c := &jsonCursor{Decoder: json.NewDecoder(limit), limit: limit}
	c.UseNumber()
	return c
}

func (c *jsonCursor) token() (json.Token, error) {
	c.limit.Taken = 0
	return c.Token()
}

// value returns the text of the next value.
func (c *jsonCursor) value() (text json.RawMessage, err error) {
	c.limit.Taken = 0
	err = c.Decode(&text)
	return text, err
}

// name returns that of the next member, or "" within an array.
func (c *jsonCursor) name(within jsonKind) (string, error) {
	if within != objectKind {
		return "", nil
	}
	token, err := c.token()
	name, _ := token.(string) // the decoder allows nothing else
	return name, err
}

func (c *jsonCursor) atEnd() bool {
	_, err := c.token()
	return errors.Is(err, io.EOF)
}

// outline reads the next value and checks its syntax.
func (c *jsonCursor) outline(depth int) (*jsonValue, error) {
	if depth > scan.MaxDepth {
		return nil, c.limit.Input.Fault(scan.ErrBadFile, 0, "values are nested more than %d deep", scan.MaxDepth)
	}
	token, err := c.token()
	if err != nil {
		return nil, err
	}
	c.outlined++
	switch token := token.(type) {
	case json.Delim:
		v := &jsonValue{kind: jsonKindOf(byte(token)), start: c.InputOffset() - 1}
		return v, c.outlineParts(v, depth)
	case string:
		return &jsonValue{kind: stringKind, text: shortened(token)}, nil
	case json.Number:
		return &jsonValue{kind: numberKind, text: shortened(token.String())}, nil
	case bool:
		return &jsonValue{kind: truthKind, text: map[bool]string{true: "true", false: "false"}[token]}, nil
	}
	return &jsonValue{kind: nullKind}, nil
}

func (c *jsonCursor) outlineParts(v *jsonValue, depth int) error {
	most := mostOutlinedDeeper
	if v.kind == arrayKind {
		most = mostOutlinedItems
	} else if depth < 2 {
		most = mostOutlinedMembers
	}
	for ; c.More(); v.size++ {
		name, err := c.name(v.kind)
		if err != nil {
			return err
		}
		if v.size >= most || (depth > 0 && c.outlined > mostOutlined) {
			text, err := c.value()
			if err != nil {
				return err
			}
			v.holds |= jsonKindOf(text[0])
			continue
		}
		part, err := c.outline(depth + 1)
		if err != nil {
			return err
		}
		part.name = shortened(name)
		v.holds |= part.kind
		v.parts = append(v.parts, part)
	}
	_, err := c.token()
	return err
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
