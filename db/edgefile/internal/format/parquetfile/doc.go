// Package parquetfile reads Parquet files, and folders of them.
package parquetfile
