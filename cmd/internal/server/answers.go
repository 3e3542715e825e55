package server

import (
	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
)

// The types of what only the server says and reads. Package render declares the results that all front ends have.
var (
	required, optional, listOf = column.Required, column.Optional, column.ListOf

	cycleType = render.CycleForms.Line
	errorType = column.Object("Error", required("error", column.Text, ""), optional("cycle", cycleType, "The cycle that a change would close"))
	endType   = column.Object("End", required("complete", column.Boolean, ""), optional("limited", column.Boolean, "The limit was reached"),
		optional("cycles", column.Integer, ""), optional("paths", column.Integer, ""), optional("entries", column.Integer, ""),
		optional("error", column.Text, "What cut the answer short"))
	progressType = column.Object("Progress", required("progress",
		column.Object("", required("cycles", column.Count, "Found so far"), required("done", column.Number, "From 0 to 1")), ""),
		optional("notice", column.Text, "What the header Lcdb-Notice says, or would if it had not been sent"))

	graphsType   = column.Object("Graphs", required("graphs", render.NamesType, ""), required("read_only", column.Boolean, ""))
	verticesType = column.Object("Vertices", required("vertices", render.NamesType, ""))
	vertexType   = column.Object("Vertex", required("name", column.Text, ""),
		optional("properties", column.MapOf(&column.Type{JSON: "string", IsNullable: true}), "In a change, null or an empty text takes a property away"))
	periodType = column.Object("Period", optional("first", column.Text, ""), optional("last", column.Text, ""),
		required("steps", column.Boolean, "The times are numbers too small to be meant as dates"))
	valuesType    = column.StructOf[valuesJSON]("Values")
	rulesType     = column.Object("Rules", required("rules", listOf(column.StructOf[ruleJSON]("")), ""))
	commandType   = column.Object("Command", required("command", column.Text, ""))
	choicesType   = column.Object("Choices", required("choices", listOf(cycleType), ""), required("complete", column.Boolean, ""))
	neighborList  = listOf(column.StructOf[neighborJSON](""))
	neighborsType = column.Object("Neighbors", required("before", neighborList, ""), required("after", neighborList, ""))

	placeLists      = listOf(listOf(column.Integer))
	drawnProperties = required("vertex_properties", listOf(render.PropertiesType), "")
	pictureType     = pictureWith("Picture", drawnProperties)
	groupType       = pictureWith("Group", drawnProperties, required("size", column.Integer, ""), required("pairs", column.Integer, ""))
	groupsType      = column.Object("GroupPictures", required("total", column.Integer, ""), required("groups", listOf(groupType), ""))
	cyclePicture    = pictureWith("", required("arrows", placeLists, "For each cycle, the places of its arrows in ends"))
	pageType        = column.Object("Page", required("cycles", listOf(cycleType), ""), required("next", column.Text, ""), optional("picture", cyclePicture, ""),
		optional("pictures", listOf(column.AnyOf(cyclePicture, column.Object(""))), "With bare, one for each cycle; empty if that is too long to draw"))

	changeType = column.Object("Change",
		optional("edges", listOf(column.AnyOf(render.EdgeType, column.Object("", required("key", column.Text, "For remove, a key alone")))), ""),
		optional("vertices", listOf(column.AnyOf(column.Text, vertexType)), ""), optional("before", column.Time(0), ""),
		optional("where", column.Text, "For remove, alone: every edge for which this expression holds"))
)

func pictureWith(name string, more ...column.Field) *column.Type {
	return column.Object(name, append(more, required("svg", column.Text, ""), required("names", render.NamesType, "The vertices that are drawn"),
		required("ends", placeLists, "For each arrow, the places of its ends in names"))...)
}
