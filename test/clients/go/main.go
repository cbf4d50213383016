// What an ordinary job does through the Go client.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/apache/spark-connect-go/spark/sql"
	"github.com/apache/spark-connect-go/spark/sql/functions"
	"github.com/apache/spark-connect-go/spark/sql/types"
)

var ctx = context.Background()

func main() {
	spark := must(sql.NewSessionBuilder().Remote(os.Getenv("SPARK_REMOTE")).Build(ctx))
	schema := types.StructOf(
		types.NewStructField("k", types.STRING),
		types.NewStructField("dx", types.INTEGER),
		types.NewStructField("dy", types.DOUBLE),
	)
	legs := must(spark.CreateDataFrame(ctx, [][]any{{"a", 3, 4.0}, {"a", 6, 8.0}, {"b", 5, nil}}, schema))
	expect("[[a 3 4] [a 6 8] [b 5 <nil>]]", text(legs))
	expect("Integer", must(legs.Schema(ctx)).Fields[1].DataType.TypeName())

	length := functions.Hypot(functions.Col("dx"), functions.Col("dy"))
	totals := must(legs.GroupBy(functions.Col("k")).Agg(ctx, functions.Sum(length)))
	expect("[[a 15] [b <nil>]]", text(must(totals.Sort(ctx, functions.Col("k").Asc()))))
	expect(300_000, len(must(must(spark.Sql(ctx, "SELECT * FROM range(300000)")).Collect(ctx))))

	expect(nil, legs.CreateTempView(ctx, "legs", true, false))
	expect("[[2]]", text(must(spark.Sql(ctx, "SELECT count(*) FROM legs WHERE dx > 3"))))

	folder := must(os.MkdirTemp("", "go-client-"))
	defer os.RemoveAll(folder)
	expect(nil, legs.Writer().Mode("overwrite").Format("parquet").Save(ctx, folder))
	expect(int64(3), must(must(spark.Read().Format("parquet").Load(folder)).Count(ctx)))

	_, err := must(spark.Sql(ctx, "SELECT 1 / 0")).Collect(ctx)
	expect(true, strings.Contains(fmt.Sprint(err), "DIVIDE_BY_ZERO"))

	expect(nil, spark.Stop())
	fmt.Println("The Go client passed")
}

func text(frame sql.DataFrame) string {
	var rows [][]any
	for _, row := range must(frame.Collect(ctx)) {
		rows = append(rows, row.Values())
	}
	return fmt.Sprint(rows)
}

func must[T any](value T, err error) T {
	expect(nil, err)
	return value
}

func expect(wanted, found any) {
	if wanted != found {
		log.Panicf("Expected %v but got %v", wanted, found)
	}
}
