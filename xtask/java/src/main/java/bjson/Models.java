package bjson;

import static com.alibaba.fastjson2.JSONWriter.Feature.WriteNulls;
import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_NULL;

import com.alibaba.fastjson2.annotation.JSONField;
import com.alibaba.fastjson2.annotation.JSONType;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Map;

/**
 * The models of {@code benches/src/model.rs} as beans, with public fields and primitive arrays for speed.
 *
 * <p>The documents spell out some nulls and omit others. Jackson writes nulls by default and fastjson2 omits
 * them, so each library has annotations for its exceptions. fastjson2 is told to keep the fields in the order
 * of the documents, which lets its readers predict the next key.
 */
public final class Models {
    private Models() {}

    @JSONType(alphabetic = false)
    public static final class Twitter {
        public List<Tweet> statuses;
        public Search search_metadata;
    }

    @JSONType(alphabetic = false)
    public static final class Search {
        public double completed_in;
        public long max_id;
        public String max_id_str, next_results, query, refresh_url;
        public int count;
        public long since_id;
        public String since_id_str;
    }

    @JSONType(alphabetic = false)
    public static final class Tweet {
        public Ranking metadata;
        public String created_at;
        public long id;
        public String id_str, text, source;
        public boolean truncated;
        @JSONField(serializeFeatures = WriteNulls) public Long in_reply_to_status_id;
        @JSONField(serializeFeatures = WriteNulls) public String in_reply_to_status_id_str;
        @JSONField(serializeFeatures = WriteNulls) public Long in_reply_to_user_id;
        @JSONField(serializeFeatures = WriteNulls) public String in_reply_to_user_id_str, in_reply_to_screen_name;
        public Author user;
        @JSONField(serializeFeatures = WriteNulls) public String geo, coordinates, place, contributors;
        @JsonInclude(NON_NULL) public Tweet retweeted_status;
        public int retweet_count, favorite_count;
        public Markup entities;
        public boolean favorited, retweeted;
        @JsonInclude(NON_NULL) public Boolean possibly_sensitive;
        public String lang;
    }

    @JSONType(alphabetic = false)
    public static final class Ranking {
        public String result_type, iso_language_code;
    }

    @JSONType(alphabetic = false)
    public static final class Author {
        public long id;
        public String id_str, name, screen_name, location, description;
        @JSONField(serializeFeatures = WriteNulls) public String url;
        public AuthorLinks entities;
        @JSONField(name = "protected") @JsonProperty("protected") public boolean isProtected;
        public int followers_count, friends_count, listed_count;
        public String created_at;
        public int favourites_count;
        @JSONField(serializeFeatures = WriteNulls) public Integer utc_offset;
        @JSONField(serializeFeatures = WriteNulls) public String time_zone;
        public boolean geo_enabled, verified;
        public int statuses_count;
        public String lang;
        public boolean contributors_enabled, is_translator, is_translation_enabled;
        public String profile_background_color, profile_background_image_url, profile_background_image_url_https;
        public boolean profile_background_tile;
        public String profile_image_url, profile_image_url_https;
        @JsonInclude(NON_NULL) public String profile_banner_url;
        public String profile_link_color, profile_sidebar_border_color, profile_sidebar_fill_color, profile_text_color;
        public boolean profile_use_background_image, default_profile, default_profile_image;
        public boolean following, follow_request_sent, notifications;
    }

    @JSONType(alphabetic = false)
    public static final class AuthorLinks {
        @JsonInclude(NON_NULL) public Links url;
        public Links description;
    }

    @JSONType(alphabetic = false)
    public static final class Links {
        public List<Link> urls;
    }

    @JSONType(alphabetic = false)
    public static final class Link {
        public String url, expanded_url, display_url;
        public int[] indices;
    }

    @JSONType(alphabetic = false)
    public static final class Markup {
        public List<Tag> hashtags, symbols;
        public List<Link> urls;
        public List<Mention> user_mentions;
        @JsonInclude(NON_NULL) public List<Photo> media;
    }

    @JSONType(alphabetic = false)
    public static final class Tag {
        public String text;
        public int[] indices;
    }

    @JSONType(alphabetic = false)
    public static final class Mention {
        public String screen_name, name;
        public long id;
        public String id_str;
        public int[] indices;
    }

    @JSONType(alphabetic = false)
    public static final class Photo {
        public long id;
        public String id_str;
        public int[] indices;
        public String media_url, media_url_https, url, display_url, expanded_url, type;
        public Crops sizes;
        @JsonInclude(NON_NULL) public Long source_status_id;
        @JsonInclude(NON_NULL) public String source_status_id_str;
    }

    @JSONType(alphabetic = false)
    public static final class Crops {
        public Crop medium, small, thumb, large;
    }

    @JSONType(alphabetic = false)
    public static final class Crop {
        public int w, h;
        public String resize;
    }

    @JSONType(alphabetic = false)
    public static final class Citm {
        public Map<String, String> areaNames, audienceSubCategoryNames, blockNames;
        public Map<String, Show> events;
        public List<Night> performances;
        public Map<String, String> seatCategoryNames, subTopicNames, subjectNames, topicNames;
        public Map<String, int[]> topicSubTopics;
        public Map<String, String> venueNames;
    }

    @JSONType(alphabetic = false)
    public static final class Show {
        @JSONField(serializeFeatures = WriteNulls) public String description;
        public int id;
        @JSONField(serializeFeatures = WriteNulls) public String logo;
        public String name;
        public int[] subTopicIds;
        @JSONField(serializeFeatures = WriteNulls) public String subjectCode, subtitle;
        public int[] topicIds;
    }

    @JSONType(alphabetic = false)
    public static final class Night {
        public int eventId, id;
        @JSONField(serializeFeatures = WriteNulls) public String logo, name;
        public List<Fare> prices;
        public List<Seating> seatCategories;
        @JSONField(serializeFeatures = WriteNulls) public String seatMapImage;
        public long start;
        public String venueCode;
    }

    @JSONType(alphabetic = false)
    public static final class Fare {
        public int amount, audienceSubCategoryId, seatCategoryId;
    }

    @JSONType(alphabetic = false)
    public static final class Seating {
        public List<Zone> areas;
        public int seatCategoryId;
    }

    @JSONType(alphabetic = false)
    public static final class Zone {
        public int areaId;
        public int[] blockIds;
    }

    @JSONType(alphabetic = false)
    public static final class Canada {
        public String type;
        public List<Region> features;
    }

    @JSONType(alphabetic = false)
    public static final class Region {
        public String type;
        public Map<String, String> properties;
        public Outline geometry;
    }

    @JSONType(alphabetic = false)
    public static final class Outline {
        public String type;
        public List<List<double[]>> coordinates;
    }

    @JSONType(alphabetic = false)
    public static final class Order {
        public long id;
        public String customer, email;
        public boolean paid;
        public double total;
        @JSONField(serializeFeatures = WriteNulls) public String coupon;
        public List<String> tags;
        public Address ship_to;
        public List<Line> lines;
    }

    @JSONType(alphabetic = false)
    public static final class Address {
        public String street, city, zip;
    }

    @JSONType(alphabetic = false)
    public static final class Line {
        public String sku;
        public int count;
        public double price;
    }
}
