import static org.apache.spark.sql.functions.*;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.*;
import org.apache.spark.sql.types.StructType;

/** What an ordinary job does through the JVM client. */
public class Program {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().remote(System.getenv("SPARK_REMOTE")).getOrCreate();
    List<Row> data = List.of(RowFactory.create("a", 3, 4.0), RowFactory.create("a", 6, 8.0), RowFactory.create("b", 5, null));
    Dataset<Row> legs = spark.createDataFrame(data, StructType.fromDDL("k string, dx int, dy double"));

    expect(data, legs.collectAsList());
    expect("[[a,15.0], [b,null]]", text(legs.groupBy("k").agg(sum(hypot("dx", "dy"))).orderBy("k")));
    expect(false, legs.isEmpty());
    expect(1_500_000, spark.range(1_500_000).collectAsList().size());
    expect("[[1.50,ArraySeq(1, 2)]]", text(spark.range(1).select(lit(new BigDecimal("1.50")), lit(new int[] {1, 2}))));

    legs.createOrReplaceTempView("legs");
    expect("[[2]]", text(spark.sql("SELECT count(*) FROM legs WHERE dx > ?", new Object[] {3})));
    expect(true, spark.catalog().tableExists("legs"));
    expect(3L, legs.localCheckpoint().count());

    expect("UNRESOLVED_COLUMN.WITH_SUGGESTION", condition(() -> legs.select("missing").count()));
    expect("PARSE_SYNTAX_ERROR", condition(() -> spark.sql("SELEC 1")));
    expect("DIVIDE_BY_ZERO", condition(() -> spark.sql("SELECT 1 / 0").collect()));
    Exception refusal = failure(() -> spark.sql("SELECT reflect('java.util.UUID', 'randomUUID')"));
    expect(true, refusal instanceof UnsupportedOperationException && refusal.getMessage().contains("does not support"));

    spark.stop();
    System.out.println("The JVM client passed");
  }

  static String text(Dataset<Row> frame) {
    return frame.collectAsList().toString();
  }

  static String condition(Runnable action) {
    return ((SparkThrowable) failure(action)).getCondition();
  }

  static Exception failure(Runnable action) {
    try {
      action.run();
    } catch (Exception error) {
      return error;
    }
    throw new AssertionError("It did not fail.");
  }

  static void expect(Object wanted, Object found) {
    if (!Objects.equals(wanted, found)) throw new AssertionError("Expected " + wanted + " but got " + found);
  }
}
