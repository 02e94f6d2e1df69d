package acme.http;

import acme.base.Urls;

public class Http {
    public String get(int seconds, String url) {
        return Urls.secure(url) + " within " + seconds + " s";
    }
}
