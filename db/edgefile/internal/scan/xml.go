package scan

import (
	"encoding/xml"
	"errors"
	"io"
)

// XMLElement is an element that has been opened. It is valid until it is closed.
type XMLElement struct {
	xml.StartElement
	Line   int64
	Text   []byte      // its own
	Depth  int         // from 1 at the root
	Parent *XMLElement // above the root, an element without a name that is its own parent
	// Gathered is for a reader to keep what the element's children have said.
	Gathered []Attribute
}

// Attribute returns the value of one, or "".
func (e *XMLElement) Attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// TokenLimit keeps one token of XML or JSON from taking unbounded memory.
type TokenLimit struct {
	io.Reader
	Input *Input
	Taken int // since the last token
}

func (l *TokenLimit) Read(p []byte) (int, error) {
	if l.Taken > MaxRowLength {
		return 0, l.Input.Fault(ErrBadFile, 0, "one value is longer than %d MiB", MaxRowLength>>20)
	}
	n, err := l.Reader.Read(p)
	l.Taken += n
	return n, err
}

// WalkXML tells of each element where it is opened, unless opened is nil, and where it is closed.
func (f *Input) WalkXML(r io.Reader, opened, closed func(*XMLElement) error) error {
	limit := &TokenLimit{Reader: r, Input: f}
	decoder := xml.NewDecoder(limit)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	path := make([]XMLElement, 1+MaxDepth)
	e := &path[0]
	e.Parent = e
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		limit.Taken = 0
		if errors.Is(err, io.EOF) {
			return nil
		}
		if errors.As(err, new(*FileError)) {
			return err
		}
		if err != nil {
			return f.Fault(ErrBadFile, int64(line), "%v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if e.Depth == MaxDepth {
				return f.Fault(ErrBadFile, int64(line), "elements are nested more than %d deep", MaxDepth)
			}
			path[e.Depth+1] = XMLElement{StartElement: token, Line: int64(line), Depth: e.Depth + 1, Parent: e}
			e = &path[e.Depth+1]
			if opened != nil {
				err = opened(e)
			}
		case xml.CharData:
			if e.Depth > 0 && len(e.Text) < MaxRowLength {
				e.Text = append(e.Text, token...)
			}
		case xml.EndElement:
			err = closed(e)
			e = e.Parent
		}
		if err != nil {
			return err
		}
	}
}
