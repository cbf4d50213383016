import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.rest.RESTCatalogAdapter;
import org.apache.iceberg.rest.RESTCatalogServlet;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;

/** Serves Iceberg's own REST catalog on loopback. Each token that starts with "token-" has a catalog of its own. */
public class RestServer extends HttpServlet {
  private final Map<String, HttpServlet> catalogs = new ConcurrentHashMap<>();
  private final String folder;

  RestServer(String folder) {
    this.folder = folder;
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException, ServletException {
    String authorization = String.valueOf(request.getHeader("Authorization"));
    if (!authorization.matches("Bearer token-[\\w-]+")) {
      response.setStatus(401);
      return;
    }
    catalogs.computeIfAbsent(authorization.substring("Bearer ".length()), this::open).service(request, response);
  }

  private HttpServlet open(String name) {
    String place = folder + "/" + name;
    var options = Map.of("type", "jdbc", "uri", "jdbc:sqlite:" + place + ".db", "warehouse", place, "jdbc.schema-version", "V1", "clients", "1");
    return new RESTCatalogServlet(new RESTCatalogAdapter(CatalogUtil.buildIcebergCatalog(name, options, new Configuration())));
  }

  public static void main(String[] args) throws Exception {
    var context = new ServletContextHandler();
    context.addServlet(new RestServer(args[0]), "/*");
    context.getServletHandler().setDecodeAmbiguousURIs(true);
    var server = new Server(new InetSocketAddress("127.0.0.1", 0));
    // Jetty would turn away the control character between the parts of a namespace.
    server.getConnectors()[0].getConnectionFactory(HttpConnectionFactory.class)
        .getHttpConfiguration().setUriCompliance(UriCompliance.UNSAFE);
    server.setHandler(context);
    server.start();
    System.out.println("Serving at " + server.getURI());
    // It ends with the test that started it.
    System.in.read();
    System.exit(0);
  }
}
