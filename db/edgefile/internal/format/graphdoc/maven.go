package graphdoc

import (
	"slices"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// mavenLabel matches group:artifact:type[:classifier]:version, and the scope in which a module needs that artifact.
var mavenLabel = scan.LazyPattern(`^([\w.-]+(?::[\w.+-]+){3,4}?)(?::(compile|provided|runtime|test|system|import))?(?: \(optional\))?$`)

// adaptMaven is for a document whose vertices all have such labels, and else does nothing.
// Each edge gets the scope of its target.
//
// Maven writes one tree for each module, in which an artifact has another id and maybe another scope.
// With merge, the vertices of one artifact become one, named after it, and a repeated edge is left out.
func adaptMaven(d *format.Document, labelOf func(id string) string, merge bool) (isMaven bool, err error) {
	artifacts, scopes := map[string]string{}, map[string]string{}
	for _, id := range d.Vertices {
		parts := mavenLabel().FindStringSubmatch(labelOf(id))
		if parts == nil {
			return false, nil
		}
		artifacts[id], scopes[id] = parts[1], parts[2]
	}
	isUndeclared := func(r scan.Row) bool { return artifacts[r.Cells[0]] == "" || artifacts[r.Cells[1]] == "" }
	if len(artifacts) == 0 || slices.ContainsFunc(d.Rows, isUndeclared) {
		return false, nil
	}
	seen := map[[3]string]bool{}
	rows := d.Rows[:0]
	for _, r := range d.Rows {
		scope := scopes[r.Cells[1]]
		if err := d.SetAttributes(&r, []scan.Attribute{{Name: format.Scope, Value: scope}}); err != nil {
			return true, err
		}
		if merge {
			r.Cells[0], r.Cells[1] = artifacts[r.Cells[0]], artifacts[r.Cells[1]]
		}
		if edge := [3]string{r.Cells[0], r.Cells[1], scope}; !merge || !seen[edge] {
			seen[edge] = true
			rows = append(rows, r)
		}
	}
	d.Rows = rows
	d.KeepScopes()
	if merge {
		renameVertices(d, artifacts)
	}
	return true, nil
}

// renameVertices keeps the first of the declarations that come to have one id.
func renameVertices(d *format.Document, names map[string]string) {
	for i, id := range d.Vertices {
		d.Vertices[i] = names[id]
	}
	clear(d.Labels)
	described := map[string]bool{}
	declarations := d.Declarations[:0]
	for _, v := range d.Declarations {
		v.ID = names[v.ID]
		if !described[v.ID] {
			described[v.ID] = true
			declarations = append(declarations, v)
		}
	}
	d.Declarations = declarations
}
