import java.io.*;
import java.lang.reflect.InvocationTargetException;
import java.net.*;
import java.nio.charset.*;
import java.nio.file.*;
import java.util.*;
import java.util.stream.*;
import javax.tools.*;

/** For each line "ENCODING FOLDER", compiles the folder, runs its Main, and answers "RELEASE ran|failed TEXT" on one line. */
public class Runner {
    public static void main(String[] args) throws Exception {
        PrintStream answers = new PrintStream(new FileOutputStream(FileDescriptor.out), true, "UTF-8");
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = requests.readLine()) != null; ) {
            String[] words = line.split(" ", 2);
            String answer = answer(Path.of(words[1]), Charset.forName(words[0]));
            answers.println(Runtime.version().feature() + " " + answer.replace("\r", "").replace('\n', '\u0001'));
        }
    }

    static String answer(Path project, Charset charset) throws Exception {
        Path classes = Files.createTempDirectory(project.getParent(), "classes");
        StringWriter errors = new StringWriter();
        List<String> options = List.of("-d", classes.toString(), "-cp", classes.toString(), "-proc:none", "-nowarn");
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
            List<Path> sources = copies(project, charset, Files.createTempDirectory(project.getParent(), "sources"));
            Path library = project.resolveSibling("lib");
            sources.addAll(Files.exists(library) ? files(library, ".java") : List.of());
            boolean compiles = compiler.getTask(errors, files, null, options, null, files.getJavaFileObjectsFromPaths(sources)).call();
            return compiles ? "ran " + run(classes) : "failed " + errors;
        }
    }

    /** The sources in UTF-8 and without byte order marks, which javac rejects. */
    static List<Path> copies(Path project, Charset charset, Path folder) throws IOException {
        List<Path> copies = new ArrayList<>();
        for (Path source : files(project, ".java")) {
            Path copy = folder.resolve(project.relativize(source));
            Files.createDirectories(copy.getParent());
            copies.add(Files.writeString(copy, new String(Files.readAllBytes(source), charset).replace("\uFEFF", "")));
        }
        return copies;
    }

    static List<Path> files(Path folder, String ending) throws IOException {
        try (Stream<Path> walk = Files.walk(folder)) {
            return walk.filter(path -> path.toString().endsWith(ending)).sorted().collect(Collectors.toList());
        }
    }

    static String run(Path classes) throws Exception {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        System.setOut(new PrintStream(output, true, "UTF-8"));
        for (Path file : files(classes, File.separator + "Main.class")) {
            String name = classes.relativize(file).toString().replace(".class", "").replace(File.separatorChar, '.');
            try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, ClassLoader.getPlatformClassLoader())) {
                var main = loader.loadClass(name).getDeclaredMethod("main", String[].class);
                main.setAccessible(true);
                main.invoke(null, (Object) new String[0]);
            } catch (InvocationTargetException thrown) {
                System.out.println("threw " + thrown.getCause().getClass().getName());
            } catch (NoSuchMethodException notAProgram) {
                // Compiling is all that can be checked.
            }
        }
        return output.toString("UTF-8");
    }
}
