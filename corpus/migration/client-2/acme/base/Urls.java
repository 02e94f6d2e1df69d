package acme.base;

public class Urls {
    public static String secure(String url) {
        return url.replace("http:", "https:");
    }
}
