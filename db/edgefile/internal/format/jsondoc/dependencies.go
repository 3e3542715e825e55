package jsondoc

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// readCruise reads the modules in a report of dependency-cruiser.
func (d *jsonDocument) readCruise(modules *jsonValue) error {
	edges := d.newJSONEdges()
	return edges.finishAfter(d.eachObject(modules, func(number int64, module jsonObject) error {
		name := module.text("source")
		delete(module, "source")
		if err := d.addVertex(number, name, module); err != nil {
			return err
		}
		for _, item := range itemsOf(module["dependencies"]) {
			dependency := partsOf(item)
			target := dependency["resolved"]
			if target == nil {
				target = item
			}
			delete(dependency, "resolved")
			delete(dependency, "cycle") // the tool's own findings, which may be long
			if err := edges.add(number, jsonString(name), target, dependency); err != nil {
				return err
			}
		}
		return nil
	}))
}

// readCycloneDX reads a bill of materials. Its vertices are named by their bom-ref.
func (d *jsonDocument) readCycloneDX(bom *jsonValue) error {
	err := d.each(bom.member("metadata", objectKind), func(number int64, name string, text json.RawMessage) error {
		if name != "component" {
			return nil
		}
		return d.addComponent(number, partsOf(text), 0)
	})
	addComponent := func(number int64, component jsonObject) error { return d.addComponent(number, component, 0) }
	for _, list := range []string{"components", "services"} {
		if err == nil {
			err = d.eachObject(bom.member(list, arrayKind), addComponent)
		}
	}
	if err != nil {
		return err
	}
	dependencies := bom.member("dependencies", arrayKind)
	if dependencies == nil {
		d.Notify(0, "the bill of materials lists no dependencies, so there are no edges")
	}
	edges := d.newJSONEdges()
	return edges.finishAfter(d.eachObject(dependencies, func(number int64, dependency jsonObject) error {
		if err := d.addVertex(number, dependency.text("ref"), nil); err != nil {
			return err
		}
		return edges.addList(number, dependency["ref"], dependency["dependsOn"])
	}))
}

// addComponent declares a component and those within it, if they have a bom-ref.
func (d *jsonDocument) addComponent(number int64, component jsonObject, depth int) error {
	if depth > scan.MaxDepth {
		return d.Fault(scan.ErrBadFile, number, "components are nested more than %d deep", scan.MaxDepth)
	}
	if ref := component.text("bom-ref"); ref != "" {
		if err := d.addVertex(number, ref, component.only("name", "group", "version", "type", "scope", "purl")); err != nil {
			return err
		}
	}
	inner := itemsOf(component["components"])
	clear(component) // or each level would hold the text of all below it
	for at := range inner {
		next := partsOf(inner[at])
		inner[at] = nil
		if err := d.addComponent(number, next, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// spdxInverses gives for a type of relationship the one that says the same from the other end.
// Edges lead from the whole to the part, and from what needs to what is needed.
var spdxInverses = map[string]string{
	"DEPENDENCY_OF":    "DEPENDS_ON",
	"CONTAINED_BY":     "CONTAINS",
	"DESCRIBED_BY":     "DESCRIBES",
	"PREREQUISITE_FOR": "HAS_PREREQUISITE",
	"GENERATES":        "GENERATED_FROM",
	"ANCESTOR_OF":      "DESCENDANT_OF",
}

// spdxRelation is a relationship after an inverse one has been turned round.
type spdxRelation struct{ from, to, kind string }

// spdxRelations holds each relation once, in the order of first mention.
type spdxRelations struct {
	list    []spdxRelation
	numbers []int64
	scopes  map[spdxRelation][]string // such as "dev", of DEV_DEPENDENCY_OF
	others  map[string]bool           // types that have no inverse
}

func (s *spdxRelations) add(number int64, r spdxRelation) {
	scope, scoped := strings.CutSuffix(r.kind, "_DEPENDENCY_OF")
	if scoped {
		r.kind = "DEPENDENCY_OF"
	}
	if forward, isInverse := spdxInverses[r.kind]; isInverse {
		r = spdxRelation{r.to, r.from, forward}
	} else if strings.HasSuffix(r.kind, "_OF") && r.kind != "DESCENDANT_OF" || strings.HasSuffix(r.kind, "_FOR") || r.kind == "OTHER" {
		s.others[r.kind] = true
	}
	scopes, known := s.scopes[r]
	if !known {
		s.list, s.numbers = append(s.list, r), append(s.numbers, number)
	}
	const mostScopes = 16 // SPDX has six
	if scope = strings.ToLower(scope); scoped && len(scopes) < mostScopes && !slices.Contains(scopes, scope) {
		scopes = append(scopes, scope)
	}
	s.scopes[r] = scopes
}

// readSPDX reads a document of SPDX 2. Its vertices are named by their SPDXID.
func (d *jsonDocument) readSPDX(root *jsonValue) error {
	for _, list := range []string{"packages", "files", "snippets"} {
		err := d.eachObject(root.member(list, arrayKind), func(number int64, element jsonObject) error {
			return d.addVertex(number, element.text("SPDXID"), element.only("name", "versionInfo", "fileName"))
		})
		if err != nil {
			return err
		}
	}
	relations := spdxRelations{scopes: map[spdxRelation][]string{}, others: map[string]bool{}}
	isNoElement := func(id string) bool { return id == "NONE" || id == "NOASSERTION" }
	err := d.eachObject(root.member("relationships", arrayKind), func(number int64, o jsonObject) error {
		kind := strings.ReplaceAll(strings.ToUpper(o.text("relationshipType")), "-", "_")
		r := spdxRelation{o.text("spdxElementId"), o.text("relatedSpdxElement"), kind}
		if r.from == "" || r.to == "" || r.kind == "" {
			return d.Fault(scan.ErrBadRow, number, "a relationship needs spdxElementId, relationshipType and relatedSpdxElement")
		}
		if !isNoElement(r.from) && !isNoElement(r.to) {
			relations.add(number, r)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(relations.list) == 0 {
		d.Notify(0, "the document has no relationships between elements, so there are no edges")
	}
	if len(relations.others) > 0 {
		d.Notify(0, "relationships of the types %s lead as written and may close cycles that are no dependencies; "+
			"ask for the label DEPENDS_ON to leave them out", table.Excerpt(slices.Sorted(maps.Keys(relations.others))))
	}
	edges := d.newJSONEdges()
	for at := 0; at < len(relations.list) && err == nil; at++ {
		r := relations.list[at]
		attributes := jsonObject{"type": jsonString(r.kind), "scope": jsonString(strings.Join(relations.scopes[r], ","))}
		err = edges.add(relations.numbers[at], jsonString(r.from), jsonString(r.to), attributes)
	}
	return edges.finishAfter(err)
}
