package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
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

func (v *vertexBody) UnmarshalJSON(text []byte) error {
	if text[0] != '{' {
		return v.Name.UnmarshalJSON(text)
	}
	type members vertexBody
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode((*members)(v))
}

// scalar is a string, or a number with the digits that it came with. A null is given, and has no text.
type scalar struct {
	text  string
	given bool
}

func (s *scalar) UnmarshalJSON(text []byte) error {
	s.given = true
	if text[0] == '-' || text[0]-'0' <= 9 {
		s.text = string(text)
		return nil
	}
	return json.Unmarshal(text, &s.text)
}

// properties tells a null, which is given, from a member that is left out.
type properties struct {
	values map[string]propertyValue
	given  bool
}

// propertyValue may also be true or false.
type propertyValue struct{ scalar }

func (v *propertyValue) UnmarshalJSON(text []byte) error {
	if text[0] == 't' || text[0] == 'f' {
		v.text = string(text)
		return nil
	}
	return v.scalar.UnmarshalJSON(text)
}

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

func (p *properties) UnmarshalJSON(text []byte) error {
	p.given = true
	return json.Unmarshal(text, &p.values)
}

// decodeBody goes edge by edge, since a large body takes longer than a timeout should be kept waiting.
func decodeBody(ctx context.Context, text []byte) (*changeBody, error) {
	var body changeBody
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decodeEach(ctx, decoder, '{', func() error { return body.decodeMember(ctx, decoder) })
	if err == nil && len(bytes.Trim(text[decoder.InputOffset():], " \t\r\n")) > 0 {
		err = errors.New("more follows it")
	}
	if err != nil {
		const example = `{"edges":[{"from":"a","to":"b"}]}`
		return nil, cmp.Or(context.Cause(ctx), badRequest("the body should be one JSON object like %s: %v", example, err))
	}
	if err := checkUnambiguous(ctx, text); err != nil {
		return nil, cmp.Or(context.Cause(ctx), badRequest("the body: %v", err))
	}
	return &body, nil
}

func (b *changeBody) decodeMember(ctx context.Context, decoder *json.Decoder) error {
	token, err := decoder.Token()
	if err != nil {
		return err
	}
	name, _ := token.(string) // as a member's name always is
	switch strings.ToLower(name) {
	case "edges":
		return decodeList(ctx, decoder, &b.Edges)
	case "vertices":
		return decodeList(ctx, decoder, &b.Vertices)
	case "where":
		return decoder.Decode(&b.Where)
	case "before":
		return decoder.Decode(&b.Before)
	}
	return fmt.Errorf("unknown field %.60q", name)
}

func decodeList[T any](ctx context.Context, decoder *json.Decoder, list *[]T) error {
	return decodeEach(ctx, decoder, '[', func() error {
		var item T
		err := decoder.Decode(&item)
		*list = append(*list, item)
		return err
	})
}

// decodeEach calls decodeOne for each part of the next object or array. A null has none.
func decodeEach(ctx context.Context, decoder *json.Decoder, opening json.Delim, decodeOne func() error) error {
	token, err := decoder.Token()
	if err != nil || token == nil {
		return err
	}
	if token != opening {
		return fmt.Errorf("expected %v at byte %d", opening, decoder.InputOffset())
	}
	for decoder.More() {
		if err := cmp.Or(ctx.Err(), decodeOne()); err != nil {
			return err
		}
	}
	_, err = decoder.Token()
	return err
}
