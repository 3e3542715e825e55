package server

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// changeBody is a change as it was sent.
type changeBody struct {
	Edges    []edgeBody
	Vertices []vertexBody
	Before   *scalar
	Where    *string
}

// edgeBody is read strictly, unlike a file: a misspelt time would make a removal take every edge of the pair.
type edgeBody struct {
	From       scalar     `json:"from"`
	To         scalar     `json:"to"`
	Time       scalar     `json:"time"`
	Amount     scalar     `json:"amount"`
	Label      scalar     `json:"label"`
	Key        scalar     `json:"key"`
	Properties properties `json:"properties"`
}

// vertexBody is a name, or an object with a name and properties.
type vertexBody struct {
	Name       scalar     `json:"name"`
	Properties properties `json:"properties"`
}

func (v *vertexBody) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if in.PeekKind() != '{' {
		return v.Name.UnmarshalJSONFrom(in)
	}
	type members vertexBody
	return json.UnmarshalDecode(in, (*members)(v))
}

// scalar is a string, or a number with the digits that it came with. A null is given, and has no text.
type scalar struct {
	text  string
	given bool
}

func (s *scalar) UnmarshalJSONFrom(in *jsontext.Decoder) error { return s.read(in, `"0`) }

// read takes a null, or a token of one of the kinds.
func (s *scalar) read(in *jsontext.Decoder, kinds string) error {
	token, err := in.ReadToken()
	s.given = true
	switch {
	case err != nil || token.Kind() == 'n':
		return err
	case !strings.ContainsRune(kinds, rune(token.Kind())):
		return errors.New("it must be a string or a number")
	}
	s.text = token.String()
	return nil
}

// properties tells a null, which is given, from a member that is left out.
type properties struct {
	values map[string]propertyValue
	given  bool
}

// propertyValue may also be true or false.
type propertyValue struct{ scalar }

func (v *propertyValue) UnmarshalJSONFrom(in *jsontext.Decoder) error { return v.read(in, `"0tf`) }

// texts returns the properties as the library takes them, or nil.
func (p *properties) texts() (texts map[string]string) {
	for name, value := range p.values {
		if texts == nil {
			texts = map[string]string{}
		}
		texts[name] = value.text
	}
	return texts
}

func (p *properties) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	p.given = true
	return json.UnmarshalDecode(in, &p.values)
}

// decodeBody takes the names of members in any case. It refuses what could be read as something that was not sent: a
// member that is given twice, and text that is not Unicode, which as U+FFFD would make one name of many.
func decodeBody(ctx context.Context, text []byte) (*changeBody, error) {
	var body changeBody
	err := json.UnmarshalRead(cancelable{ctx, bytes.NewReader(text)}, &body,
		json.RejectUnknownMembers(true), json.MatchCaseInsensitiveNames(true), jsonv1.MatchCaseSensitiveDelimiter(true))
	if err != nil {
		const example = `{"edges":[{"from":"a","to":"b"}]}`
		return nil, cmp.Or(context.Cause(ctx), badRequest("the body should be one JSON object like %s: %s", example, explain(err)))
	}
	return &body, nil
}

// explain says where a body is wrong and how, without the names of Go's types.
func explain(err error) string {
	var place jsontext.Pointer
	var offset int64
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		place, offset, err = syntax.JSONPointer, syntax.ByteOffset, syntax.Err
	} else if meaning, ok := errors.AsType[*json.SemanticError](err); ok {
		place, offset, err = meaning.JSONPointer, meaning.ByteOffset, meaning.Err
		if err == nil {
			err = errors.New("it must be " + cmp.Or(map[reflect.Kind]string{reflect.Slice: "an array", reflect.String: "a string"}[meaning.GoType.Kind()], "an object"))
		}
	}
	switch {
	case errors.Is(err, json.ErrUnknownName):
		err = fmt.Errorf("unknown field %.60q", place.LastToken())
	case errors.Is(err, jsontext.ErrDuplicateName):
		err = fmt.Errorf("the member %.60q is given twice", place.LastToken())
	}
	if place == "" {
		return fmt.Sprintf("at byte %d: %v", offset, err)
	}
	return fmt.Sprintf("at byte %d, in %.100q: %v", offset, string(place), err)
}

// cancelable ends with its context, since a large body takes longer than a timeout should be kept waiting.
type cancelable struct {
	ctx context.Context
	io.Reader
}

func (r cancelable) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
