package acme.net;

import acme.util.Urls;

public class Client {
    public static final int USUAL_WAIT = 30;

    public String fetch(String url, int seconds) {
        return Urls.secure(url) + " within " + seconds + " s";
    }

    public final String fetch(String url) {
        return fetch(url, USUAL_WAIT);
    }
}
