<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
{% if page.number == 1 %}<url><loc>{{ site_url }}{% url 'home' %}</loc></url>
{% endif %}{% for accession, published_at in page %}<url><loc>{{ site_url }}{% url 'dataset' accession %}</loc><lastmod>{{ published_at|date:"Y-m-d" }}</lastmod></url>
{% endfor %}</urlset>
