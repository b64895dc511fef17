# Keeps Sluice's state when the pod is replaced. List it after the sidecar.
# Only for a Deployment with one replica and `strategy: Recreate`, since two pods must not share a folder.
# The pod needs an fsGroup, or Sluice cannot write on most volumes.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - volume.yaml

patches:
  - path: patch.yaml
    target:
      kind: Deployment
      labelSelector: sluice=sidecar
