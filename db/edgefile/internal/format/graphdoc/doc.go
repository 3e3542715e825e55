// Package graphdoc reads documents that declare vertices and edges: GraphML, GEXF, GML, DOT, Pajek and Mermaid.
package graphdoc
