// Shows `words` in place of Streamlit's own. It changes text only, never nodes, which React would lose track of.
(words) => {
  // Not the whole page, where a site may be named Search.
  const TEXTS = `
    [data-testid=stTooltipContent], [data-testid=stTooltipErrorContent],
    [data-testid=stDataFrameColumnMenu] [role=menuitem],
    [data-testid=stDataFrameColumnFormattingMenu], [data-testid=stDataFrameStatisticsMetrics],
    [data-testid=stDataFrameColumnVisibilityMenu] label:first-of-type, .gdg-search-status,
    [role=listbox][data-empty], [role=option][data-key^=__],
    [data-testid=stConnectionStatus], [data-testid=stDialog], [data-testid=stFileChip] [role=alert]`;
  const LABELS = "[data-testid=stElementToolbarButton] button";

  const phrases = Object.entries(words).map(([stock, own]) => [
    new RegExp(
      `^${stock.replace(/[.()?]/g, "\\$&").replace("{count}", "(\\d+)").replace(/\{\w+\}/g, "(.+)")}$`,
    ),
    own,
  ]);
  const reworded = (text) => {
    for (const [pattern, own] of phrases) {
      const fields = text.match(pattern)?.slice(1);
      if (fields) return own.replace(/\{\w+\}/g, () => fields.shift());
    }
    return text;
  };

  // Kept across a switch of language, which runs this script again.
  const state = (window.stockWords ??= { changed: new WeakMap() });
  const reword = (node) => {
    const last = state.changed.get(node);
    const stock = last?.own === node.nodeValue ? last.stock : node.nodeValue;
    const own = reworded(stock);
    state.changed.set(node, { stock, own });
    if (own !== node.nodeValue) node.nodeValue = own;
  };
  const rewordPage = () => {
    for (const element of document.querySelectorAll(TEXTS)) {
      const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) reword(texts.currentNode);
    }
    for (const button of document.querySelectorAll(LABELS)) reword(button.getAttributeNode("aria-label"));
  };

  state.observer?.disconnect();
  state.observer = new MutationObserver(rewordPage);
  state.observer.observe(document.body, { childList: true, characterData: true, subtree: true });
  rewordPage();
}
