package scan

import (
	"encoding/xml"
	"errors"
	"io"
)

// XMLWalker reads XML as elements, each with its path, its attributes and its own text.
type XMLWalker struct {
	Input *Input
	// Open and close are told of each element. It is the last of path.
	Open, Close func(path []XMLElement) error
}

// XMLElement is an element that has been opened.
type XMLElement struct {
	xml.StartElement
	Line int64
	Text []byte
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

// Walk calls Open and Close with the path to each element.
func (w XMLWalker) Walk(r io.Reader) error {
	limit := &TokenLimit{Reader: r, Input: w.Input}
	decoder := xml.NewDecoder(limit)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var path []XMLElement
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
			return w.Input.Fault(ErrBadFile, int64(line), "%v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			path = append(path, XMLElement{StartElement: token, Line: int64(line)})
			if len(path) > MaxDepth {
				return w.Input.Fault(ErrBadFile, int64(line), "elements are nested more than %d deep", MaxDepth)
			}
			if w.Open != nil {
				err = w.Open(path)
			}
		case xml.CharData:
			if last := len(path) - 1; last >= 0 && len(path[last].Text) < MaxRowLength {
				path[last].Text = append(path[last].Text, token...)
			}
		case xml.EndElement:
			err = w.Close(path)
			path = path[:len(path)-1]
		}
		if err != nil {
			return err
		}
	}
}
