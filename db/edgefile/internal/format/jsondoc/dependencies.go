package jsondoc

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/manifests"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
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
			if err := edges.addEdge(number, jsonString(name), target, dependency); err != nil {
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
	if bom.member("dependencies", objectKind|stringKind) != nil {
		return d.Fault(scan.ErrBadFile, 0, "in CycloneDX, dependencies is an array of objects with ref and dependsOn; write the file again")
	}
	if dependencies == nil {
		d.Notify(0, manifests.NoDependencies)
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
		if err := d.addVertex(number, ref, component.only(manifests.ComponentProperties...)); err != nil {
			return err
		}
	}
	inner := append(itemsOf(component["components"]), itemsOf(component["services"])...)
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

// attributes returns the named members as properties.
func (o jsonObject) attributes(names ...string) (attributes []scan.Attribute) {
	for _, name := range names {
		attributes = append(attributes, scan.Attribute{Name: name, Value: o.text(name)})
	}
	return attributes
}

// texts returns the items of a member that is a list, or the member itself.
func (o jsonObject) texts(name string) (texts []string) {
	if text := o.text(name); text != "" {
		return []string{text}
	}
	for _, item := range itemsOf(o[name]) {
		text, _ := jsonCell(item)
		texts = append(texts, text)
	}
	return texts
}

// readSPDX2 reads a document of SPDX 2.
func (d *jsonDocument) readSPDX2(root *jsonValue) error {
	document := manifests.NewSPDX(d.newManifest())
	for _, list := range []string{"packages", "files", "snippets"} {
		err := d.eachObject(root.member(list, arrayKind), func(number int64, element jsonObject) error {
			id := element.text("SPDXID")
			for _, file := range element.texts("hasFiles") {
				document.Relate(number, id, "CONTAINS", file, "")
			}
			return document.AddElement(number, id, element.attributes("name", "versionInfo", "fileName")...)
		})
		if err != nil {
			return err
		}
	}
	err := d.eachObject(root.member("relationships", arrayKind), func(number int64, o jsonObject) error {
		from, kind, to := o.text("spdxElementId"), o.text("relationshipType"), o.text("relatedSpdxElement")
		if from == "" || to == "" || kind == "" {
			return d.Fault(scan.ErrBadRow, number, "a relationship needs spdxElementId, relationshipType and relatedSpdxElement")
		}
		document.Relate(number, from, kind, to, "")
		return nil
	})
	if err != nil {
		return err
	}
	return document.Emit()
}

// readSPDX3 reads the elements of SPDX 3, of which the relationships are some.
func (d *jsonDocument) readSPDX3(elements *jsonValue) error {
	document := manifests.NewSPDX(d.newManifest())
	err := d.eachObject(elements, func(number int64, o jsonObject) error {
		class := cmp.Or(o.text("type"), o.text("@type"))
		if kind := o.text("relationshipType"); kind != "" {
			for _, to := range o.texts("to") {
				document.Relate(number, o.text("from"), kind, to, o.text("scope"))
			}
			return nil
		}
		if !strings.HasSuffix(class, "Package") && !strings.HasSuffix(class, "_File") {
			return nil
		}
		version := scan.Attribute{Name: "versionInfo", Value: o.text("software_packageVersion")}
		return document.AddElement(number, cmp.Or(o.text("spdxId"), o.text("@id")), append(o.attributes("name"), version)...)
	})
	if err != nil {
		return err
	}
	return document.Emit()
}

func (d *jsonDocument) newManifest() *manifests.Graph { return manifests.NewGraph(d.File, d.lines) }

// manifestReader returns the reader of a value that a package manager wrote, or nil.
func (d *jsonDocument) manifestReader(v *jsonValue) func() error {
	var read func(*manifests.Graph, io.Reader) error
	needed := v.member("dependencies", objectKind)
	isNamed := v.member("name", stringKind) != nil || v.member("version", stringKind) != nil
	isOfCargo := v.member("resolve", objectKind|nullKind) != nil || v.member("workspace_members", arrayKind) != nil
	switch {
	case d.Source != "" || d.Target != "":
		return nil
	case v.member("lockfileVersion", numberKind) != nil:
		read = (*manifests.Graph).ReadNpmLock
	case isNamed && needed != nil && needed.holds == objectKind && slices.Contains(needed.innerNames(), "version"):
		read = (*manifests.Graph).ReadNpmTree
	case isOfCargo && hasItemsWith(v.member("packages", arrayKind), "id", "name"):
		read = (*manifests.Graph).ReadCargoMetadata
	default:
		return nil
	}
	return func() error { return read(d.newManifest(), d.textFrom(v.start)) }
}
