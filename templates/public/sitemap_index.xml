<?xml version="1.0" encoding="UTF-8"?>
<sitemapindex xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
{% for number in pages.page_range %}<sitemap><loc>{{ site_url }}{% url 'sitemap' %}?page={{ number }}</loc></sitemap>
{% endfor %}</sitemapindex>
