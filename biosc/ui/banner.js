// Tells the style sheet how much of the window the banner takes, so that the page makes room for it.
() => {
  if (window.bannerWatch) return;
  let banner;
  const measure = () => document.documentElement.style.setProperty("--banner", `${banner?.offsetHeight ?? 0}px`);
  const sizes = new ResizeObserver(measure);
  const find = () => {
    const found = document.querySelector(".st-key-messages");
    if (found === banner) return;
    banner = found;
    sizes.disconnect();
    if (banner) sizes.observe(banner);
    measure();
  };
  window.bannerWatch = new MutationObserver(find);
  window.bannerWatch.observe(document.body, { childList: true, subtree: true });
  find();
}
